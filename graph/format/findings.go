package format

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph"
)

// The names of the notes that readers leave on a graph. They are kept in stores.
const (
	findingsNote  = "format"
	terminalsNote = "terminals"
	sourceNote    = "source"
	sinkNote      = "sink"
)

// A Description is what was understood of a graph's file.
type Description struct {
	Format      string `json:"format"`
	Compression string `json:"compression,omitempty"`
	Encoding    string `json:"encoding,omitempty"` // if not UTF-8
	Parts       int    `json:"parts,omitempty"`    // files, if more than one
	// Weights says where the weights came from. It is empty if there are none.
	Weights string `json:"weights,omitempty"`
	// Skipped counts the comments, titles, headers and empty rows.
	Skipped int64 `json:"rows_skipped"`
	// Remarks are guesses and oddities that the user should know of.
	Remarks []string `json:"remarks,omitempty"`
}

type findings = Description

// Describe returns what [Read] understood of the file that g came from, even by
// way of a store. For a graph that was not read, it is zero.
func Describe(g *graph.Graph) (d Description) {
	_ = json.Unmarshal([]byte(g.Note(findingsNote)), &d) // stays zero without a note
	return d
}

// Terminals returns the terminals of a graph read from a SteinLib or PACE file.
func Terminals(g *graph.Graph) (terminals []graph.ID) {
	for name := range strings.FieldsSeq(g.Note(terminalsNote)) {
		if v, found := g.Lookup(name); found {
			terminals = append(terminals, v)
		}
	}
	return terminals
}

// SourceAndSink returns the ends of a graph read from a DIMACS maximum-flow file.
func SourceAndSink(g *graph.Graph) (source, sink graph.ID, found bool) {
	source, hasSource := g.Lookup(g.Note(sourceNote))
	sink, hasSink := g.Lookup(g.Note(sinkNote))
	return source, sink, hasSource && hasSink
}

func (l *loader) remark(format string, args ...any) {
	const most = 10 // a thousand part files would otherwise each have their say
	if text := fmt.Sprintf(format, args...); len(l.findings.Remarks) < most && !slices.Contains(l.findings.Remarks, text) {
		l.findings.Remarks = append(l.findings.Remarks, text)
	}
}

// conclude adds up what the workers have seen, and returns the findings as a note.
func (l *loader) conclude() string {
	var weightless int64
	var label sighting
	for _, s := range l.sinks {
		l.findings.Skipped, weightless = l.findings.Skipped+s.skipped, weightless+s.weightless
		if s.label.file != "" && (label.file == "" || s.label.file < label.file || s.label.file == label.file && s.label.line < label.line) {
			label = s.label
		}
		if s.legacy {
			l.findings.Encoding = "Windows-1252"
			l.remark("text that is not UTF-8 was read as Windows-1252 (see --encoding)")
		}
		if s.huge {
			l.remark("weights reach 2^53, past which whole numbers are rounded")
		}
	}
	if label.file != "" {
		l.remark("ids are text, as line %d has %s", label.line, label.text)
	}
	switch {
	case uint64(weightless) == l.edgesRead():
		l.findings.Weights = ""
	case weightless > 0:
		l.remark("%d edges have no weight and weigh 1", weightless)
	}
	note, _ := json.Marshal(l.findings) // strings and numbers cannot fail
	return string(note)
}
