package format

import (
	"regexp"
	"strconv"
	"strings"
)

// A line of one tuple, or the start of a list of them.
var tuplesStart = regexp.MustCompile(`^\s*(\[\s*[\[(]|[\[(]([^()\[\]\t\r\n]|np\.\w+\([^()]*\))*,([^()\[\]\t\r\n]|np\.\w+\([^()]*\))*[\])],?[ \t]*([\r\n]|$))`)

// tuples reads edges as Python prints them, or as arrays of JSON: (1, 2), ('a', 'b', 3.5) or
// [1, 2, {'weight': 3}], one to a line or in a list.
type tuples struct {
	*scanner
	document *document
}

func readTuples(_ *loader, t *text) {
	p := tuples{newScanner(t, "()[]{},:"), newDocument(t, "")}
	p.list(0)
	p.document.finish()
}

var pythonEscapes = strings.NewReplacer(`\\`, `\`, `\'`, `'`, `\"`, `"`, `\n`, "\n", `\t`, "\t", `\r`, "\r")

func (p *tuples) advance() { p.scan(`"'`, true, nil) }

func (p *tuples) closed() bool { return p.kind == ')' || p.kind == ']' }

// list reads what is between two brackets, or the whole file: tuples, or the parts of one.
func (p *tuples) list(depth int) {
	p.checkDepth(depth)
	var values []string
	var all []attribute
	nested := depth == 0
	for p.advance(); !p.closed() && p.kind != 0; p.advance() {
		switch {
		case p.kind == ',':
		case (p.kind == '(' || p.kind == '[') && values == nil:
			p.list(depth + 1)
			nested = true
		case p.kind == '{' && len(values) >= 2:
			all = p.attributes(depth + 1)
		case p.isValue() && !nested && len(values) < 3:
			values = append(values, p.value())
		default:
			p.unexpected("a tuple of a source, a target and perhaps a weight")
		}
	}
	switch {
	case p.closed() == (depth == 0):
		p.unexpected("as many closing brackets as opening ones")
	case len(values) == 1:
		p.fail("expected a source and a target, not %s", show([]byte(values[0])))
	case len(values) == 3 && all == nil:
		all = []attribute{{name: "weight", value: values[2]}}
	}
	if values != nil {
		p.document.edge(values[0], values[1], asTheGraph, all)
	}
}

// value returns the token, or what is inside one such as np.int64(3).
func (p *tuples) value() string {
	value := string(p.token)
	switch {
	case p.kind == word && p.peek(0) == '(' && strings.HasPrefix(value, "np."):
		p.advance()
		p.advance()
		value = string(p.token)
		p.advance()
	case p.kind == '"' && strings.Contains(value, `\`):
		if plain, err := strconv.Unquote(`"` + value + `"`); err == nil {
			return plain
		}
		return pythonEscapes.Replace(value)
	}
	return value
}

// attributes reads a dictionary, and passes over what is nested in it.
func (p *tuples) attributes(depth int) (all []attribute) {
	name, inside := "", 0
	for p.advance(); p.kind != '}' || inside > 0; p.advance() {
		p.checkDepth(depth + inside)
		switch {
		case p.kind == 0:
			p.unexpected("the end of the attributes")
		case strings.IndexByte("([{", p.kind) >= 0:
			inside++
		case strings.IndexByte(")]}", p.kind) >= 0:
			inside--
		case inside > 0:
		case p.kind == ',':
			name = ""
		case p.isValue() && name == "":
			name = p.value()
		case p.isValue() && len(all) < mostAttributes:
			all = append(all, attribute{name, p.value(), p.spelling()})
		}
	}
	return all
}
