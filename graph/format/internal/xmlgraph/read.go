// Package xmlgraph reads GraphML and GEXF, and writes GraphML.
package xmlgraph

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	"github.com/pregel-go/pregel/graph/format/internal/document"
	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

var (
	xmlStart   = regexp.MustCompile(`^\s*<(\?xml|!--|!DOCTYPE)`)
	xmlElement = regexp.MustCompile(`^(?s:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(\[.*?\]\s*)?>)*` +
		`<(?:\w+:)?(\w+)[\s>/]`)
)

// IsXML reports whether a file starts as any XML document does.
func IsXML(t *text.File) bool { return xmlStart.Match(t.Start()) }

// IsGraphML reports whether the root element of a file is GraphML's.
func IsGraphML(t *text.File, _ *settings.Options) bool { return rootOf(t) == "graphml" }

// IsGEXF reports whether the root element of a file is GEXF's.
func IsGEXF(t *text.File, _ *settings.Options) bool { return rootOf(t) == "gexf" }

func rootOf(t *text.File) string {
	if match := xmlElement.FindSubmatch(t.Start()); match != nil {
		return string(match[2])
	}
	return ""
}

// A reader reads both GraphML and GEXF, which differ in little but their words.
type reader struct {
	*text.File
	out     *sink.Graph
	feed    *text.Feed
	decoder *xml.Decoder
	doc     *document.Document
	graphs  int // the number of top-level graphs so far

	declared map[xmlKey]attr.Attribute   // the name and type of each declared attribute
	defaults map[string][]attr.Attribute // the default values, for "node" and for "edge"
	graphics map[string]bool             // the keys under which yEd keeps a drawing, whose text is the label
}

// An xmlKey is the id by which nodes or edges refer to a declared attribute.
type xmlKey struct{ element, id string }

// Read reads the first graph of a GraphML or GEXF file.
func Read(out *sink.Graph, t *text.File) {
	x := &reader{
		File: t, out: out, feed: text.NewFeed(t), doc: document.New(out, t, document.Config{}),
		declared: map[xmlKey]attr.Attribute{}, defaults: map[string][]attr.Attribute{}, graphics: map[string]bool{},
	}
	x.decoder = xml.NewDecoder(x.feed)
	x.decoder.CharsetReader = func(name string, in io.Reader) (io.Reader, error) {
		if out.Report.Encoding != "" || strings.HasPrefix(strings.ToLower(name), "utf") {
			return in, nil // The text has already been decoded.
		}
		e, err := text.NamedEncoding(cmp.Or(name, "utf-8"))
		if err != nil {
			return nil, err
		}
		out.Report.Encoding = name
		return e.NewDecoder().Reader(in), nil
	}
	x.children(0, func(e *element) { x.structure(e, "", document.BothWays) })
	if x.graphs == 0 {
		t.FailFile("there is no graph in it")
	}
	x.doc.Finish()
}

// An element is a start tag that has been read.
type element struct {
	name       string
	attributes []attr.Attribute
	depth      int
}

func (e *element) get(name string) string {
	value, _ := attr.ValueOf(e.attributes, name)
	return value
}

// children calls visit for each child of the open element, and returns the text between the children. Visit must
// read its element to the end, with children or content.
func (x *reader) children(depth int, visit func(*element)) (content []byte) {
	for x.CheckDepth(depth); ; {
		token, err := x.decoder.Token()
		line, _ := x.decoder.InputPos()
		x.Number = int64(line)
		x.feed.Advanced()
		if errors.Is(err, io.EOF) {
			return content
		} else if err != nil {
			x.malformed(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			e := &element{name: token.Name.Local, depth: depth + 1}
			for _, a := range token.Attr {
				e.attributes = append(e.attributes, attr.Attribute{Name: a.Name.Local, Value: a.Value})
			}
			visit(e)
		case xml.EndElement:
			return content
		case xml.CharData:
			if len(content) <= text.MaxLabel && len(bytes.TrimSpace(token)) > 0 {
				content = append(content, token...)
			}
		case xml.Directive:
			if bytes.Contains(token, []byte("ENTITY")) {
				x.Fail("the file declares XML entities, which are not expanded; save it without them")
			}
		}
	}
}

func (x *reader) malformed(err error) {
	problem := err.Error()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		problem = syntax.Msg
	}
	switch {
	case strings.Contains(problem, "EOF"):
		problem += "; the file may be cut short"
	case strings.Contains(problem, "UTF-8"):
		problem += "; name its encoding with --encoding"
	}
	x.Fail("the XML is malformed: %s", problem)
}

// content returns the text in an element, however deep.
func (x *reader) content(e *element) string {
	inner := ""
	own := x.children(e.depth, func(e *element) { inner = cmp.Or(inner, x.content(e)) })
	return cmp.Or(string(own), inner)
}

// structure reads an element that is outside any node or edge, or a graph nested in a node or edge. Class is what
// GEXF's enclosing element declares attributes for, and h is the default direction of the edges.
func (x *reader) structure(e *element, class string, h document.Direction) {
	switch e.name {
	case "key":
		x.declare(e, cmp.Or(e.get("for"), "all"), cmp.Or(e.get("attr.name"), e.get("id")))
		return
	case "attribute":
		x.declare(e, class, cmp.Or(e.get("title"), e.get("id")))
		return
	case "node", "edge":
		x.member(e, h)
		return
	case "hyperedge":
		x.Fail("hyperedges are not supported")
	case "data", "meta":
		x.content(e)
		return
	case "graph":
		h = document.DirectionOf(cmp.Or(e.get("edgedefault"), e.get("defaultedgetype")), h)
		if e.depth > 2 {
			break
		}
		x.graphs++
		if x.graphs > 1 {
			x.out.Report.Warn("the file has several graphs, and only the first was read")
			x.content(e)
			return
		}
		x.out.Undirected = h == document.BothWays
	}
	x.children(e.depth, func(child *element) { x.structure(child, e.get("class"), h) })
}

// declare reads the declaration of an attribute of nodes, of edges or of both.
func (x *reader) declare(e *element, class, name string) {
	x.Require(int64(len(name)+len(e.get("id"))+200), "holding the names of the attributes")
	if strings.HasSuffix(e.get("yfiles.type"), "graphics") {
		x.graphics[e.get("id")] = true
	}
	fallback := ""
	x.children(e.depth, func(child *element) {
		content := x.content(child)
		if child.name == "default" {
			fallback = content
		}
	})
	for _, element := range []string{"node", "edge"} {
		if class != element && class != "all" {
			continue
		}
		a := attr.Attribute{
			Name: name, Value: fallback, Spelling: attr.SpellingOf(cmp.Or(e.get("attr.type"), e.get("type"))),
		}
		x.declared[xmlKey{element, e.get("id")}] = a
		if fallback != "" && len(x.defaults[element]) < attr.Most {
			x.defaults[element] = append(x.defaults[element], a)
		}
	}
}

// doubtChange warns if an attribute that is in use has already had another value, as in a dynamic GEXF graph.
func (x *reader) doubtChange(e *element, a attr.Attribute, before []attr.Attribute) {
	if e.name != "attvalue" || len(e.attributes) <= 2 {
		return
	}
	out := x.out
	weighs := strings.EqualFold(out.Options.Weight, a.Name) ||
		out.Options.Weight == "" && roles.FindWeight(out.Options, []string{a.Name}) == 0
	if first, found := attr.ValueOf(before, a.Name); found && first != a.Value &&
		(weighs || out.Options.Keeps(a.Name) || out.Options.Keeps(settings.All)) {
		out.Report.Warn("the attribute %q changes over time, and only its first value was read; "+
			"export one moment of the graph, or leave the attribute out with --weight none or --keep", a.Name)
	}
}

// member reads a node or an edge.
func (x *reader) member(e *element, h document.Direction) {
	var all, drawn []attr.Attribute
	var collect func(child *element)
	collect = func(child *element) {
		key := cmp.Or(child.get("key"), child.get("for"), child.get("id"))
		switch child.name {
		case "data", "attvalue":
			value := cmp.Or(x.content(child), child.get("value"))
			if len(all) < attr.Most {
				a := x.declared[xmlKey{e.name, key}]
				a.Name = cmp.Or(a.Name, key)
				a.Value = value
				x.doubtChange(child, a, all)
				all = append(all, a)
				if x.graphics[key] {
					drawn = append(drawn, attr.Attribute{Name: "label", Value: strings.TrimSpace(value)})
				}
			}
		case "attvalues":
			x.children(child.depth, collect)
		case "graph", "nodes", "edges":
			x.structure(child, "", h)
		default:
			x.content(child)
		}
	}
	x.children(e.depth, collect)
	all = append(all, drawn...)
	if e.name == "node" {
		x.doc.Vertex(attr.Need(&x.Lines, e.attributes, "a node", "id"),
			slices.Concat(all, e.attributes, x.defaults[e.name]))
		return
	}
	from := attr.Need(&x.Lines, e.attributes, "an edge", "source")
	to := attr.Need(&x.Lines, e.attributes, "an edge", "target")
	if weight, found := attr.ValueOf(e.attributes, "weight"); found {
		all = slices.Insert(all, 0, attr.Attribute{Name: "weight", Value: weight})
	}
	for _, name := range []string{"label", "kind", "start", "end", "timestamp"} {
		if value, found := attr.ValueOf(e.attributes, name); found {
			all = append(all, attr.Attribute{Name: name, Value: value})
		}
	}
	x.doc.Edge(from, to, document.DirectionOf(cmp.Or(e.get("directed"), e.get("type")), h),
		append(all, x.defaults[e.name]...))
}
