package format

import (
	"bytes"
	"html"
	"regexp"
	"slices"
)

var gmlStart = regexp.MustCompile(`^(\s|#[^\r\n]*[\r\n]|[A-Za-z]\w*\s+("[^"]*"|[\d.]+))*graph\s*\[`)

// gml reads the Graph Modelling Language: lists of keys and values, in brackets.
type gml struct {
	*scanner
	document *document
}

// readGML names the vertices by their labels, as NetworkX does.
func readGML(l *loader, t *text) {
	g, graphs := gml{newScanner(t, "[]"), newDocument(t, "label")}, 0
	l.undirected = true
	g.each(0, nil, func(key string) {
		if key != "graph" {
			g.attributes(1)
		} else if graphs++; graphs == 1 {
			g.graph()
		} else {
			g.attributes(1)
			l.warn("the file has several graphs, and only the first was read")
		}
	})
	if graphs == 0 {
		t.failFile("there is no graph in it")
	}
	g.document.finish()
}

// each goes through a list, up to its end. Of a value that is a list, the opening bracket has been taken.
func (g *gml) each(depth int, value func(key, value string), list func(key string)) {
	for g.checkDepth(depth); ; {
		g.scan(`"`, false, nil)
		if g.kind == ']' && depth > 0 || g.kind == 0 && depth == 0 {
			return
		} else if g.kind != word {
			g.unexpected("a key")
		}
		key := string(g.token)
		g.scan(`"`, false, nil)
		switch {
		case g.kind == '[':
			list(key)
		case !g.isValue():
			g.unexpected("the value of " + show([]byte(key)))
		case value != nil && bytes.IndexByte(g.token, '&') >= 0:
			value(key, html.UnescapeString(asUTF8(g.token)))
		case value != nil:
			value(key, string(g.token))
		}
	}
}

func (g *gml) attributes(depth int) (all []attribute) {
	g.each(depth, func(key, value string) {
		if len(all) < mostAttributes {
			all = append(all, attribute{key, value, g.spelling()})
		}
	}, func(string) { g.attributes(depth + 1) })
	return all
}

func (g *gml) graph() {
	g.each(1, func(key, value string) {
		if key == "directed" {
			g.loader.undirected = value == "0"
		}
	}, func(key string) {
		switch all := g.attributes(2); key {
		case "node":
			g.document.vertex(g.need(all, "a node", "id"), all)
		case "edge":
			from, to := g.need(all, "an edge", "source"), g.need(all, "an edge", "target")
			g.document.edge(from, to, asTheGraph, slices.DeleteFunc(all, func(a attribute) bool { return a.name == "source" || a.name == "target" }))
		}
	})
}
