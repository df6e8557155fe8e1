package column

import (
	"encoding/binary"
	"math"

	"github.com/pregel-go/pregel/internal/base/mem"
)

// A Log holds the cells of one column in a run of rows. Each cell is written as its distance from the row before, a
// tag, and its value. A row without a cell has a missing value.
type Log struct {
	Data   []byte
	Survey Survey
	row    int
	parsed Cell
}

// spelled is added to the Spelling of a cell that is logged as text, to make its tag. Other tags are kinds.
const spelled = 0x80

// Reset empties the log, and keeps its memory.
func (l *Log) Reset() {
	l.Data = l.Data[:0]
	l.Survey = Survey{}
	l.row = 0
}

func (l *Log) begin(row int, tag byte) {
	l.Data = append(binary.AppendUvarint(l.Data, uint64(row-l.row)), tag)
	l.row = row
}

// Parse adds a cell as a file spells it. Rows must ascend.
func (l *Log) Parse(row int, text []byte, s Spelling) {
	if len(text) == 0 {
		return
	}
	l.parsed.Parse(text, s)
	// An integer is logged as a number only if its text can be made again from the number.
	if l.parsed.Kind == Int && countDigits(mem.String(text[1:])) == len(text)-1 && string(text) != "-0" {
		l.Add(row, &l.parsed)
		return
	}
	l.Survey.note(&l.parsed)
	if s == EitherMark && l.parsed.Kind == Float {
		l.Survey.noteMark(mem.String(text))
	}
	l.Survey.single = l.Survey.single || s == Single
	l.begin(row, spelled+byte(s))
	l.Data = append(binary.AppendUvarint(l.Data, uint64(len(text))), text...)
}

// Add adds a cell of a known kind. Rows must ascend. Empty text, an empty vector and NaN are missing values.
func (l *Log) Add(row int, c *Cell) {
	if c.Kind == Missing || c.Kind == Text && len(c.Text) == 0 ||
		c.Kind == Float && math.IsNaN(c.Float) || c.Kind == Vector && len(c.Vector) == 0 {
		return
	}
	l.Survey.note(c)
	l.begin(row, byte(c.Kind))
	switch c.Kind {
	case Float:
		l.Data = binary.LittleEndian.AppendUint64(l.Data, math.Float64bits(c.Float))
	case Time:
		l.Data = binary.AppendVarint(binary.AppendVarint(l.Data, c.Int), c.Nanos)
	case Text:
		l.Data = append(binary.AppendUvarint(l.Data, uint64(len(c.Text))), c.Text...)
	case Vector:
		l.Data = binary.AppendUvarint(l.Data, uint64(len(c.Vector)))
		for _, x := range c.Vector {
			l.Data = binary.LittleEndian.AppendUint64(l.Data, math.Float64bits(x))
		}
	default:
		l.Data = binary.AppendVarint(l.Data, c.Int)
	}
}

// Replay passes each cell of a log's Data to visit, which must not keep the cell. If asText is set, the cells that were
// logged as text are not parsed.
func Replay(data []byte, asText bool, visit func(row int, c *Cell)) {
	in, row := input(data), 0
	for c := new(Cell); len(in) > 0; visit(row, c) {
		row += in.count()
		tag := in.take(1)[0]
		c.Kind, c.Text = Kind(tag), nil
		switch {
		case tag >= spelled && !asText:
			c.Parse(in.take(in.count()), Spelling(tag-spelled))
		case tag >= spelled || c.Kind == Text:
			c.Kind, c.Text = Text, in.take(in.count())
		case c.Kind == Float:
			c.Float = in.float()
		case c.Kind == Time:
			c.Int, c.Nanos = in.signed(), in.signed()
		case c.Kind == Vector:
			c.Vector = c.Vector[:0]
			for range in.count() {
				c.Vector = append(c.Vector, in.float())
			}
		default:
			c.Int = in.signed()
		}
	}
}

// input is what is left of a log.
type input []byte

func (in *input) take(n int) (taken []byte) {
	taken, *in = (*in)[:n], (*in)[n:]
	return taken
}

func (in *input) count() int {
	n, size := binary.Uvarint(*in)
	in.take(size)
	return int(n)
}

func (in *input) signed() int64 {
	n, size := binary.Varint(*in)
	in.take(size)
	return n
}

func (in *input) float() float64 { return math.Float64frombits(binary.LittleEndian.Uint64(in.take(8))) }
