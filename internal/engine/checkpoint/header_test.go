package checkpoint

import (
	"maps"
	"testing"
)

func TestHeadersOfEveryReleaseAreReadInTodaysTerms(t *testing.T) {
	for summary, classic := range map[string]bool{
		`{}`:                                  true,
		`{"edition":1}`:                       false,
		`{"choices":{}}`:                      false,
		`{"choices":{"bsp.Classic":"given"}}`: true,
	} {
		job := Job{choices: parseHeader([]byte(summary)).Choices}
		if job.Classic() != classic {
			t.Errorf("%s: classic is %t", summary, !classic)
		}
	}
}

func TestAReleasedPauseIsASavePoint(t *testing.T) {
	h := parseHeader([]byte(`{"run":{"graph":"g","layout":"l","program":"local.pause","seed":"1","start":"0"},
		"position":8,"edition":1}`))
	if !maps.Equal(h.Run, savePointIdentity("g", "1")) || h.Position != 8 {
		t.Errorf("the header is %+v", h)
	}
}
