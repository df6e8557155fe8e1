package format

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var dotStart = regexp.MustCompile(`(?i)^(\s|(#|//)[^\r\n]*[\r\n]|/\*(?s:.*?)\*/)*(strict\s+)?(di)?graph(\s+("[^"]*"|[^\s{"]+))?\s*\{`)

// dot reads the language of Graphviz. It does so a statement at a time, where gonum's parser
// would hold the tree of the whole file.
type dot struct {
	*scanner
	document *document
	heading  heading
}

// A dotScope is a graph or a subgraph.
type dotScope struct {
	defaults []attribute // of its edges
	members  []string    // of a subgraph, which an edge may yet lead to or from
	depth    int
}

func readDOT(l *loader, t *text) {
	d := &dot{scanner: newScanner(t, "{}[]=;,:<+"), document: newDocument(t, ""), heading: bothWays}
	d.document.fallback = "label"
	if d.advance(); d.keyword("strict") {
		d.advance()
	}
	if d.keyword("digraph") {
		d.heading = oneWay
	} else if !d.keyword("graph") {
		d.unexpected("graph or digraph")
	}
	l.undirected = d.heading == bothWays
	if d.advance(); d.isValue() {
		d.id()
	}
	if d.body(&dotScope{}); d.kind != 0 {
		l.warn("line %d goes on after the graph, and was not read", t.number)
	}
	d.document.finish()
}

func (d *dot) atArrow() bool { return d.peek(0) == '-' && (d.peek(1) == '>' || d.peek(1) == '-') }

// advance takes a token. An arrow is of the kind '-'.
func (d *dot) advance() {
	if d.skip(); d.atArrow() {
		d.kind = d.take()
		d.take()
		return
	}
	if d.scan(`"`, true, func() bool { return d.atArrow() || d.peek(0) == '/' && (d.peek(1) == '/' || d.peek(1) == '*') }); d.kind != '<' {
		return
	}
	for depth := 1; ; d.token = append(d.token, d.take()) { // a string of HTML
		d.expectMore("a label in angle brackets")
		if depth += map[byte]int{'<': 1, '>': -1}[d.peek(0)]; depth == 0 {
			d.kind = '"'
			d.take()
			return
		}
	}
}

func (d *dot) keyword(name string) bool {
	return d.kind == word && strings.EqualFold(string(d.token), name)
}

func (d *dot) accept(kind byte) bool {
	if d.kind != kind {
		return false
	}
	d.advance()
	return true
}

func (d *dot) expect(kind byte) {
	if !d.accept(kind) {
		d.unexpected(strconv.QuoteRune(rune(kind)))
	}
}

var dotEscapes = strings.NewReplacer(`\"`, `"`, `\\`, `\`, "\\\r\n", "", "\\\n", "", `\n`, "\n", `\r`, "\r")

func (d *dot) id() (id string) {
	for more := true; more && len(id) <= maxEdgeLine; more = d.accept('+') {
		if !d.isValue() {
			d.unexpected("a name")
		}
		id += dotEscapes.Replace(string(d.token))
		d.advance()
	}
	return id
}

func (d *dot) body(s *dotScope) {
	d.checkDepth(s.depth)
	for d.expect('{'); !d.accept('}'); d.accept(';') {
		switch {
		case d.keyword("edge"):
			d.advance()
			s.defaults = d.attributes(s.defaults)
		case d.keyword("node"), d.keyword("graph"):
			d.advance()
			d.attributes(nil)
		default:
			d.statement(s)
		}
	}
}

// attributes returns those that follow, before some others, so that valueOf finds the latest.
func (d *dot) attributes(earlier []attribute) (all []attribute) {
	for d.accept('[') {
		for !d.accept(']') {
			a := attribute{name: d.id()}
			if d.accept('=') {
				a.value = d.id()
			}
			if _ = d.accept(',') || d.accept(';'); len(all) < mostAttributes {
				all = append(all, a)
			}
		}
	}
	slices.Reverse(all)
	for _, a := range earlier {
		if _, found := valueOf(all, a.name); !found && len(all) < mostAttributes {
			all = append(all, a)
		}
	}
	return all
}

// statement reads one of a node, of edges, of a subgraph, or of an attribute of the graph.
func (d *dot) statement(s *dotScope) {
	chain := [][]string{d.operand(s)}
	if d.accept('=') {
		d.id()
		return
	}
	for d.accept('-') {
		if len(chain) > sampleRows {
			d.checkRead(require(d.account, 96, "holding a chain of edges"))
		}
		chain = append(chain, d.operand(s))
	}
	if len(chain) == 1 {
		all := d.attributes(nil)
		for _, v := range chain[0] {
			d.document.vertex(v, all)
		}
	}
	all := d.attributes(s.defaults)
	for i, heads := range chain {
		if s.depth > 0 {
			d.checkRead(require(d.account, int64(48*len(heads)), "holding the vertices of a subgraph"))
			s.members = append(s.members, heads...)
		}
		for j := 0; i > 0 && j < len(chain[i-1])*len(heads); j++ {
			d.document.edge(chain[i-1][j/len(heads)], heads[j%len(heads)], d.heading, all)
		}
	}
}

// operand returns a vertex, a list of them, or those of a subgraph.
func (d *dot) operand(s *dotScope) (vertices []string) {
	if d.keyword("subgraph") || d.kind == '{' {
		if d.kind != '{' {
			if d.advance(); d.isValue() {
				d.id()
			}
		}
		inner := &dotScope{defaults: s.defaults, depth: s.depth + 1}
		d.body(inner)
		slices.Sort(inner.members)
		return slices.Compact(inner.members)
	}
	for more := true; more; more = d.accept(',') && d.isValue() {
		for vertices = append(vertices, d.id()); d.accept(':'); {
			d.id() // a port
		}
	}
	return vertices
}
