package checkpoint

import (
	"encoding/json"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/engine/env"
)

// A header is the summary of a checkpoint's store: which job was saved, and where the job stood.
type header struct {
	Parameters env.Identity `json:"parameters"`       // the parameters that the job was opened with
	Run        env.Identity `json:"run"`              // the run or save point that was saved
	Position   int          `json:"position"`         // runs, stages and save points begun, the saved one included
	Supersteps int          `json:"supersteps"`       // supersteps of the whole job
	Superstep  int          `json:"superstep"`        // the next superstep of the saved run
	Messages   int64        `json:"messages"`         // messages that the saved run has sent
	Bucket     int64        `json:"bucket,string"`    // the open bucket of the saved run
	Stages     int          `json:"stages"`           // finished stages whose results are stored
	Graphs     []string     `json:"graphs"`           // the graphs of the job's runs; missing in version 1
	Shares     []string     `json:"shares,omitempty"` // the stores of the ranks from 1 on

	Choices map[string]string   `json:"choices"`           // the value of each choice, by name
	Methods map[string][]string `json:"methods,omitempty"` // the methods that each algorithm has used
}

// classicChoice is the name of the choice that has a job run as if bsp.Classic were given.
const classicChoice = "bsp.Classic"

// parseHeader reads a header of any release, and returns it in today's terms.
func parseHeader(summary []byte) header {
	var stored struct {
		header
		Edition int `json:"edition"`
	}
	fault.Check(json.Unmarshal(summary, &stored))
	h := stored.header
	if h.Choices != nil {
		return h
	}
	// Releases that recorded no choices wrote an edition, except for those that had only the classic methods.
	if stored.Edition == 0 {
		h.Choices = map[string]string{classicChoice: "given"}
	}
	// Those releases had no save points. An empty run of this program stood at the same position.
	if h.Run["program"] == "local.pause" {
		h.Run = savePointIdentity(h.Run["graph"], h.Run["seed"])
	}
	return h
}
