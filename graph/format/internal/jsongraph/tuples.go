package jsongraph

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	"github.com/pregel-go/pregel/graph/format/internal/document"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// tuplesStart matches a line with one tuple, or the start of a list of tuples.
var tuplesStart = regexp.MustCompile(`^\s*(\[\s*[\[(]|[\[(]([^()\[\]\t\r\n]|np\.\w+\([^()]*\))*,` +
	`([^()\[\]\t\r\n]|np\.\w+\([^()]*\))*[\])],?[ \t]*([\r\n]|$))`)

// IsTuples reports whether a file starts with a tuple or a list of tuples.
func IsTuples(t *text.File, _ *settings.Options) bool { return tuplesStart.Match(t.Start()) }

type tuples struct {
	*text.Scanner
	doc *document.Document
}

// ReadTuples reads edges as Python prints them, or as arrays of JSON: (1, 2), ('a', 'b', 3.5) or [1, 2, {'weight':
// 3}], one on each line or all in a list.
func ReadTuples(out *sink.Graph, t *text.File) {
	p := tuples{text.NewScanner(t, "()[]{},:"), document.New(out, t, document.Config{})}
	p.list(0)
	p.doc.Finish()
}

func (p *tuples) advance() { p.Scan(`"'`, true, nil) }

func (p *tuples) closed() bool { return p.Kind == ')' || p.Kind == ']' }

// list reads what is between two brackets, or the whole file at depth 0. That is either tuples, or the parts of one
// tuple.
func (p *tuples) list(depth int) {
	p.CheckDepth(depth)
	var values []string
	var all []attr.Attribute
	nested := depth == 0
	for p.advance(); !p.closed() && p.Kind != 0; p.advance() {
		switch {
		case p.Kind == ',':
		case (p.Kind == '(' || p.Kind == '[') && values == nil:
			p.list(depth + 1)
			nested = true
		case p.Kind == '{' && len(values) >= 2:
			all = p.attributes(depth + 1)
		case p.IsValue() && !nested && len(values) < 3:
			values = append(values, p.value())
		default:
			p.Unexpected("a tuple of a source, a target and perhaps a weight")
		}
	}
	switch {
	case p.closed() == (depth == 0):
		p.Unexpected("as many closing brackets as opening ones")
	case len(values) == 1:
		p.Fail("expected a source and a target, not %s", text.Show([]byte(values[0])))
	case len(values) == 3 && all == nil:
		all = []attr.Attribute{{Name: "weight", Value: values[2]}}
	}
	if values != nil {
		p.doc.Edge(values[0], values[1], document.AsGraph, all)
	}
}

// value returns the current token, or the value inside a call such as np.int64(3).
func (p *tuples) value() string {
	value := string(p.Token)
	switch {
	case p.Kind == text.Word && p.Peek(0) == '(' && strings.HasPrefix(value, "np."):
		p.advance()
		p.advance()
		value = string(p.Token)
		p.advance()
	case p.Kind == '"' && strings.Contains(value, `\`):
		if plain, err := strconv.Unquote(`"` + value + `"`); err == nil {
			return plain
		}
		return attr.UnescapePython(value)
	}
	return value
}

// attributes reads a dictionary, and passes over what is nested in it.
func (p *tuples) attributes(depth int) (all []attr.Attribute) {
	name := ""
	inside := 0
	for p.advance(); p.Kind != '}' || inside > 0; p.advance() {
		p.CheckDepth(depth + inside)
		switch {
		case p.Kind == 0:
			p.Unexpected("the end of the attributes")
		case strings.IndexByte("([{", p.Kind) >= 0:
			inside++
		case strings.IndexByte(")]}", p.Kind) >= 0:
			inside--
		case inside > 0:
		case p.Kind == ',':
			name = ""
		case p.IsValue() && name == "":
			name = p.value()
		case p.IsValue() && len(all) < attr.Most:
			all = append(all, attr.Attribute{Name: name, Value: p.value(), Spelling: p.Spelling()})
		}
	}
	return all
}
