package cli

import (
	"math"
	"slices"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/spill"
)

// A labeler writes rows that name vertices by labels which are on the disk. Looking up
// a column of parents would wait for the disk at every row. So it holds as many rows as
// memory allows, and reads their labels in one pass.
//
// A cell that wants a label is of kind Text, and has the vertex's rank plus one in Uint.
type labeler struct {
	out     rows.Writer
	names   *csr.Names
	columns int
	arena   mem.Arena
	account *spill.Account

	cells  []heldCell
	wanted []uint64 // a rank above the index of its cell
	text   []byte
	row    []rows.Cell

	whole      []rows.Cell // that a heldCell has no room for
	wholeBytes int
}

// A heldCell has its number, where its text starts, or its place among the whole cells, in bits.
type heldCell struct {
	bits          uint64
	length        uint32
	kind          rows.Kind
	missing, null bool
}

// newLabeler returns a labeler that takes about so much memory, until it is freed.
func newLabeler(out rows.Writer, g *csr.Graph, columns int, memory int64) *labeler {
	l := &labeler{out: out, names: &g.Names, columns: columns, account: g.Budget.NewAccount()}
	label := g.Naming.TextBytes/int64(g.Vertices) + 1
	cells := int(min(memory/(int64(mem.SizeOf[heldCell]())+8+label), int64(columns)*int64(g.Vertices), math.MaxInt32)) + 4*columns
	l.cells, l.wanted = mem.MakeDirty[heldCell](&l.arena, cells)[:0], mem.MakeDirty[uint64](&l.arena, cells)[:0]
	l.text = mem.MakeDirty[byte](&l.arena, cells*int(label))[:0]
	l.account.Charge(int64(cells) * (int64(mem.SizeOf[heldCell]()) + 8 + label))
	return l
}

func (l *labeler) Write(row []rows.Cell) error {
	for _, c := range row {
		held := heldCell{bits: c.Uint | uint64(c.Int) | math.Float64bits(c.Float), kind: c.Kind, missing: c.Missing, null: c.Null}
		switch {
		case c.Kind > rows.Float:
			held.bits, l.whole, l.wholeBytes = uint64(len(l.whole)), append(l.whole, c), l.wholeBytes+sizeOf(&c)
		case c.Kind == rows.Text && c.Uint > 0:
			l.wanted = append(l.wanted, (c.Uint-1)<<32|uint64(len(l.cells)))
		case c.Kind == rows.Text:
			held.bits, held.length, l.text = uint64(len(l.text)), uint32(len(c.Text)), append(l.text, c.Text...)
		}
		l.cells = append(l.cells, held)
	}
	if len(l.cells)+l.columns > cap(l.cells) || len(l.text)+l.wholeBytes > cap(l.text)/4 {
		return l.flush()
	}
	return nil
}

func (l *labeler) flush() error {
	err := l.writeRows(0, len(l.cells), l.wanted)
	l.cells, l.wanted, l.text, l.whole, l.wholeBytes = l.cells[:0], l.wanted[:0], l.text[:0], l.whole[:0], 0
	return err
}

// writeRows writes the rows in a range of the cells, given the labels that those want.
// If the labels are too long to be held at once, it takes half of the rows at a time.
func (l *labeler) writeRows(first, end int, wanted []uint64) error {
	slices.Sort(wanted)
	rank := func(i int) uint32 { return uint32(wanted[i] >> 32) }
	if rows := (end - first) / l.columns; rows > 1 && l.names.LabelBytes(len(wanted), rank) > int64(cap(l.text)-len(l.text)) {
		middle, early := first+rows/2*l.columns, 0
		for i, want := range wanted {
			if int(uint32(want)) < middle {
				wanted[early], wanted[i] = want, wanted[early]
				early++
			}
		}
		if err := l.writeRows(first, middle, wanted[:early]); err != nil {
			return err
		}
		return l.writeRows(middle, end, wanted[early:])
	}
	text := l.names.AppendLabels(l.text, len(wanted), rank, func(i, start, end int) {
		cell := &l.cells[uint32(wanted[i])]
		cell.bits, cell.length = uint64(start), uint32(end-start)
	})
	for cells := range slices.Chunk(l.cells[first:end], l.columns) {
		l.row = l.row[:0]
		for _, held := range cells {
			l.row = append(l.row, held.cell(text, l.whole))
		}
		if err := l.out.Write(l.row); err != nil {
			return err
		}
	}
	return nil
}

func sizeOf(c *rows.Cell) int {
	size := mem.SizeOf[rows.Cell]() + len(c.Text)
	for i := 0; c.List != nil && i < len(c.List.Cells); i++ {
		size += sizeOf(&c.List.Cells[i])
	}
	return size
}

func (h heldCell) cell(text []byte, whole []rows.Cell) rows.Cell {
	c := rows.Cell{Kind: h.kind, Missing: h.missing, Null: h.null}
	switch h.kind {
	case rows.Text:
		c.Text = text[h.bits:][:h.length]
	case rows.Int:
		c.Int = int64(h.bits)
	case rows.Float:
		c.Float = math.Float64frombits(h.bits)
	case rows.Number:
		c.Uint = h.bits
	default:
		return whole[h.bits]
	}
	return c
}

func (l *labeler) Close() error {
	if err := l.flush(); err != nil {
		return err
	}
	return l.out.Close()
}

func (l *labeler) free() {
	l.arena.Free()
	l.account.Close()
}
