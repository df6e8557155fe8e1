package format

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
)

var (
	xmlStart   = regexp.MustCompile(`^\s*<(\?xml|!--|!DOCTYPE)`)
	xmlElement = regexp.MustCompile(`^(?s:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(\[.*?\]\s*)?>)*<(?:\w+:)?(\w+)[\s>/]`)
)

func xmlRoot(name string) func(*text) bool {
	return func(t *text) bool {
		match := xmlElement.FindSubmatch(t.carry)
		return match != nil && string(match[2]) == name
	}
}

// An xmlGraph reads GraphML and GEXF, which differ little but in their words.
type xmlGraph struct {
	*text
	feed     feed
	decoder  *xml.Decoder
	document *document
	graphs   int

	declared map[xmlKey]attribute // without their values
	defaults map[string][]attribute
	graphics map[string]bool // the keys under which yEd keeps a drawing, whose text is the label
}

// An xmlKey is what a node or an edge calls an attribute.
type xmlKey struct{ element, id string }

func readXML(l *loader, t *text) {
	x := &xmlGraph{text: t, feed: feed{t: t}, document: newDocument(t, ""), declared: map[xmlKey]attribute{}, defaults: map[string][]attribute{}}
	x.graphics = map[string]bool{}
	x.decoder = xml.NewDecoder(&x.feed)
	x.decoder.CharsetReader = func(name string, in io.Reader) (io.Reader, error) {
		if l.findings.Encoding != "" || strings.HasPrefix(strings.ToLower(name), "utf") { // it has been decoded
			return in, nil
		}
		e, err := namedEncoding(cmp.Or(name, "utf-8"))
		if err != nil {
			return nil, err
		}
		l.findings.Encoding = name
		return e.NewDecoder().Reader(in), nil
	}
	x.children(0, func(e *element) { x.structure(e, "", bothWays) })
	if x.graphs == 0 {
		t.failFile("there is no graph in it")
	}
	x.document.finish()
}

// An element is a start tag that has been read.
type element struct {
	name       string
	attributes []attribute
	depth      int
}

func (e *element) get(name string) string {
	value, _ := valueOf(e.attributes, name)
	return value
}

// children shows each element up to the end of the one that is open, and returns the text between them.
// Visit must read the element that it is shown, with children or text.
func (x *xmlGraph) children(depth int, visit func(*element)) (text []byte) {
	for x.checkDepth(depth); ; {
		token, err := x.decoder.Token()
		line, _ := x.decoder.InputPos()
		x.number, x.feed.stalled = int64(line), 0
		if errors.Is(err, io.EOF) {
			return text
		} else if err != nil {
			x.malformed(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			e := &element{name: token.Name.Local, depth: depth + 1}
			for _, a := range token.Attr {
				e.attributes = append(e.attributes, attribute{name: a.Name.Local, value: a.Value})
			}
			visit(e)
		case xml.EndElement:
			return text
		case xml.CharData:
			if len(text) <= maxLabel && len(bytes.TrimSpace(token)) > 0 {
				text = append(text, token...)
			}
		case xml.Directive:
			if bytes.Contains(token, []byte("ENTITY")) {
				x.fail("the file declares XML entities, which are not expanded; save it without them")
			}
		}
	}
}

func (x *xmlGraph) malformed(err error) {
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
	x.fail("the XML is malformed: %s", problem)
}

// content returns the text in an element, however deep.
func (x *xmlGraph) content(e *element) string {
	inner := ""
	own := x.children(e.depth, func(e *element) { inner = cmp.Or(inner, x.content(e)) })
	return cmp.Or(string(own), inner)
}

// structure reads an element outside any node or edge, or a graph inside one. It is given the
// class of GEXF's attributes, and the default of the edges.
func (x *xmlGraph) structure(e *element, class string, h heading) {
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
		x.fail("hyperedges are not supported")
	case "data", "meta":
		x.content(e)
		return
	case "graph":
		h = headingOf(cmp.Or(e.get("edgedefault"), e.get("defaultedgetype")), h)
		if e.depth > 2 {
			break
		}
		x.graphs++
		if x.graphs > 1 {
			x.loader.warn("the file has several graphs, and only the first was read")
			x.content(e)
			return
		}
		x.loader.undirected = h == bothWays
	}
	x.children(e.depth, func(child *element) { x.structure(child, e.get("class"), h) })
}

func headingOf(word string, otherwise heading) heading {
	switch strings.ToLower(word) {
	case "directed", "true", "1":
		return oneWay
	case "undirected", "mutual", "false", "0":
		return bothWays
	}
	return otherwise
}

func (x *xmlGraph) declare(e *element, class, name string) {
	x.checkRead(require(x.account, int64(len(name)+len(e.get("id"))+200), "holding the names of the attributes"))
	if strings.HasSuffix(e.get("yfiles.type"), "graphics") {
		x.graphics[e.get("id")] = true
	}
	fallback := ""
	x.children(e.depth, func(child *element) {
		if text := x.content(child); child.name == "default" {
			fallback = text
		}
	})
	for _, element := range []string{"node", "edge"} {
		if class != element && class != "all" {
			continue
		}
		a := attribute{name, fallback, spellingOf(cmp.Or(e.get("attr.type"), e.get("type")))}
		x.declared[xmlKey{element, e.get("id")}] = a
		if fallback != "" && len(x.defaults[element]) < mostAttributes {
			x.defaults[element] = append(x.defaults[element], a)
		}
	}
}

// doubtChange warns if an attribute that is in use has already had another value, as in a dynamic GEXF graph.
func (x *xmlGraph) doubtChange(e *element, a attribute, before []attribute) {
	if e.name != "attvalue" || len(e.attributes) <= 2 {
		return
	}
	l := x.loader
	weighs := strings.EqualFold(l.Weight, a.name) || l.Weight == "" && l.findWeight([]string{a.name}) == 0
	if first, found := valueOf(before, a.name); found && first != a.value && (weighs || l.named(a.name) || l.named(All)) {
		l.warn("the attribute %q changes over time, and only its first value was read; "+
			"export one moment of the graph, or leave the attribute out with --weight none or --keep", a.name)
	}
}

// member reads a node or an edge.
func (x *xmlGraph) member(e *element, h heading) {
	var all, drawn []attribute
	var collect func(child *element)
	collect = func(child *element) {
		switch key := cmp.Or(child.get("key"), child.get("for"), child.get("id")); child.name {
		case "data", "attvalue":
			if value := cmp.Or(x.content(child), child.get("value")); len(all) < mostAttributes {
				a := x.declared[xmlKey{e.name, key}]
				a.name, a.value = cmp.Or(a.name, key), value
				x.doubtChange(child, a, all)
				all = append(all, a)
				if x.graphics[key] {
					drawn = append(drawn, attribute{name: "label", value: strings.TrimSpace(value)})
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
		x.document.vertex(x.need(e.attributes, "a node", "id"), slices.Concat(all, e.attributes, x.defaults[e.name]))
		return
	}
	from, to := x.need(e.attributes, "an edge", "source"), x.need(e.attributes, "an edge", "target")
	if weight, found := valueOf(e.attributes, "weight"); found {
		all = slices.Insert(all, 0, attribute{name: "weight", value: weight})
	}
	for _, name := range []string{"label", "kind", "start", "end", "timestamp"} {
		if value, found := valueOf(e.attributes, name); found {
			all = append(all, attribute{name: name, value: value})
		}
	}
	x.document.edge(from, to, headingOf(cmp.Or(e.get("directed"), e.get("type")), h), append(all, x.defaults[e.name]...))
}
