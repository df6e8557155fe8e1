package parquetfile

import (
	"encoding/json"

	"github.com/parquet-go/parquet-go"
)

// This file puts lists, records and maps together from their leaves, as JSON. A map is a list of its entries, each of
// which is a record of a key and a value.

// leafOfLists returns the only leaf of a column of lists. It returns nil if the column has several leaves or no lists.
func leafOfLists(c *parquet.Column) *parquet.Column {
	for len(c.Columns()) == 1 {
		c = c.Columns()[0]
	}
	if !c.Leaf() || c.MaxRepetitionLevel() == 0 {
		return nil
	}
	return c
}

// A node reads one part of a column's schema.
type node struct {
	column *parquet.Column
	key    []byte // the part's name in JSON, with its colon
	parts  []*node
	leaves []*Cursor
	wraps  bool // the node stands for its only part
}

// newNode returns the tree for a column or a part of one. Unless records is set, a record of one field stands for
// that field. The argument inList says that c is all that its parent holds.
func (p *File) newNode(c *parquet.Column, records, inList bool) *node {
	n := &node{column: c, key: append(appendQuoted(nil, []byte(c.Name())), ':')}
	if c.Leaf() {
		leaf := newCursor(&p.in.Lines, c)
		for _, group := range p.file.Metadata().RowGroups {
			leaf.left += group.Columns[c.Index()].MetaData.NumValues
		}
		n.leaves = []*Cursor{leaf}
		return n
	}
	single := len(c.Columns()) == 1
	// A list is a group around a repeated group around its element, or in old files around a repeated element.
	isList := single && !c.Repeated() && c.Columns()[0].Repeated()
	n.wraps = single && (!records || isList || inList && c.Name() != "array")
	for _, inner := range c.Columns() {
		part := p.newNode(inner, records, isList)
		n.parts = append(n.parts, part)
		n.leaves = append(n.leaves, part.leaves...)
	}
	if n.leaves == nil {
		p.in.FailFile("the Parquet file is damaged (the record %q has no fields)", c.Name())
	}
	return n
}

// appendValue takes the node's next value from its leaves, and appends it.
func (n *node) appendValue(b []byte) []byte {
	first := n.leaves[0]
	switch {
	case first.peek().DefinitionLevel() < n.column.MaxDefinitionLevel():
		for _, leaf := range n.leaves {
			leaf.next()
			leaf.left--
		}
		if n.column.Repeated() {
			return append(b, "[]"...)
		}
		return append(b, "null"...)
	case !n.column.Repeated():
		return n.appendPresent(b)
	}
	b = n.appendPresent(append(b, '['))
	for first.left > 0 && first.peek().RepetitionLevel() == n.column.MaxRepetitionLevel() {
		b = n.appendPresent(append(b, ','))
	}
	return append(b, ']')
}

// appendPresent appends a value that is not null. If the node is repeated, that is one element.
func (n *node) appendPresent(b []byte) []byte {
	switch {
	case n.wraps:
		return n.parts[0].appendValue(b)
	case n.parts == nil:
		leaf := n.leaves[0]
		v := leaf.next()
		leaf.left--
		if leaf.kind.Numeric() || v.Kind() == parquet.Boolean {
			return append(b, leaf.single(v)...)
		}
		return appendQuoted(b, leaf.single(v))
	}
	separator := byte('{')
	for _, part := range n.parts {
		b = part.appendValue(append(append(b, separator), part.key...))
		separator = ','
	}
	return append(b, '}')
}

func appendQuoted(b, text []byte) []byte {
	quoted, _ := json.Marshal(string(text)) // A string cannot fail.
	return append(b, quoted...)
}
