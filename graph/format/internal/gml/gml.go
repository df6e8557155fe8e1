// Package gml reads the Graph Modelling Language, which is lists of keys and values in brackets.
package gml

import (
	"bytes"
	"html"
	"regexp"
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	"github.com/pregel-go/pregel/graph/format/internal/document"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

var gmlStart = regexp.MustCompile(`^(\s|#[^\r\n]*[\r\n]|[A-Za-z]\w*\s+("[^"]*"|[\d.]+))*graph\s*\[`)

// Is reports whether a file starts as GML does.
func Is(t *text.File, _ *settings.Options) bool { return t.StartsAs(gmlStart, ".gml") }

type parser struct {
	*text.Scanner
	out *sink.Graph
	doc *document.Document
}

// Read reads the first graph of a file. It names the vertices by their labels, as NetworkX does.
func Read(out *sink.Graph, t *text.File) {
	g := parser{text.NewScanner(t, "[]"), out, document.New(out, t, document.Config{NameBy: "label"})}
	graphs := 0
	out.Undirected = true
	g.each(0, nil, func(key string) {
		if key != "graph" {
			g.attributes(1)
			return
		}
		graphs++
		if graphs == 1 {
			g.graph()
		} else {
			g.attributes(1)
			out.Report.Warn("the file has several graphs, and only the first was read")
		}
	})
	if graphs == 0 {
		t.FailFile("there is no graph in it")
	}
	g.doc.Finish()
}

// each reads a list to its end. It calls value, which may be nil, for each plain value. For a value that is a list,
// it takes the opening bracket and calls list, which must read the rest.
func (g *parser) each(depth int, value func(key, value string), list func(key string)) {
	for g.CheckDepth(depth); ; {
		g.Scan(`"`, false, nil)
		if g.Kind == ']' && depth > 0 || g.Kind == 0 && depth == 0 {
			return
		} else if g.Kind != text.Word {
			g.Unexpected("a key")
		}
		key := string(g.Token)
		g.Scan(`"`, false, nil)
		switch {
		case g.Kind == '[':
			list(key)
		case !g.IsValue():
			g.Unexpected("the value of " + text.Show([]byte(key)))
		case value != nil && bytes.IndexByte(g.Token, '&') >= 0:
			value(key, html.UnescapeString(text.AsUTF8(g.Token)))
		case value != nil:
			value(key, string(g.Token))
		}
	}
}

// attributes reads a list, and returns its plain values.
func (g *parser) attributes(depth int) (all []attr.Attribute) {
	g.each(depth, func(key, value string) {
		if len(all) < attr.Most {
			all = append(all, attr.Attribute{Name: key, Value: value, Spelling: g.Spelling()})
		}
	}, func(string) { g.attributes(depth + 1) })
	return all
}

func (g *parser) graph() {
	g.each(1, func(key, value string) {
		if key == "directed" {
			g.out.Undirected = value == "0"
		}
	}, func(key string) {
		all := g.attributes(2)
		switch key {
		case "node":
			g.doc.Vertex(attr.Need(&g.Lines, all, "a node", "id"), all)
		case "edge":
			from, to := attr.Need(&g.Lines, all, "an edge", "source"), attr.Need(&g.Lines, all, "an edge", "target")
			isEnd := func(a attr.Attribute) bool { return a.Name == "source" || a.Name == "target" }
			g.doc.Edge(from, to, document.AsGraph, slices.DeleteFunc(all, isEnd))
		}
	})
}
