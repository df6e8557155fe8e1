package jsontext_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph/format/internal/jsontext"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

func TestRecordsKeepTheirOrderAndTakePythonsWords(t *testing.T) {
	const line = `{"z": "a\"NaN", "n": NaN, "i": -Infinity, "l": [1, {"x": 2}], ` +
		`"g": {"@type": "g:Int32", "@value": 7}, "data": {"id": "\u00e9"}}`
	at := &text.Lines{Name: "in", Rest: []byte("\n" + line + "\n{\n")}
	var got []string
	for _, a := range jsontext.Attributes(jsontext.Record(at, nil, jsontext.NextLine(at))) {
		got = append(got, a.Name+"="+a.Value)
	}
	if want := []string{`z=a"NaN`, "n=", "i=-Infinity", `l=[1, {"x": 2}]`, "g=7", "id=é"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	testkit.Fails(t, text.Attempt(func() { jsontext.NextLine(at) }), "in:3: the line is not JSON")
}

func TestAStreamMustBeOneWholeDocument(t *testing.T) {
	for document, want := range map[string]string{"[1, 2": "ends early", "[1 2]": "malformed",
		"[1] 2": "more follows"} {
		testkit.Fails(t, text.Attempt(func() {
			file := text.OpenStream(t.Context(), strings.NewReader(document), "in",
				text.Config{Budget: spill.Default()})
			defer file.Close()
			j := jsontext.NewStream(file)
			j.Each(j.Token(), func(string) { j.Value() })
			j.ExpectEnd()
		}), want)
	}
}
