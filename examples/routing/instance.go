package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A stop identifies a customer by its id in the file, minus 1. Stop 0 is the depot, or the city where a tour
// starts.
type stop = int32

const depot stop = 0

type point struct{ x, y float64 }

// An instance is a routing problem. A travelling salesman's tour is an instance with a single vehicle and no
// demands.
type instance struct {
	points   []point
	demands  []float64
	capacity float64
	vehicles int
	tour     bool
	round    bool
}

func (in *instance) distance(a, b stop) float64 {
	d := math.Sqrt(squared(in.points[a], in.points[b]))
	if in.round {
		return math.Floor(d + 0.5)
	}
	return d
}

func squared(p, q point) float64 {
	return float64((p.x-q.x)*(p.x-q.x)) + float64((p.y-q.y)*(p.y-q.y)) // the conversions forbid a fused multiply-add
}

// A reader holds what has been read so far of a file in TSPLIB's format.
type reader struct {
	headers  map[string]string
	section  string
	sections map[string][][]float64
}

// columns is how many numbers a line of each section has.
var columns = map[string]int{"NODE_COORD_SECTION": 3, "DEMAND_SECTION": 2, "DEPOT_SECTION": 1}

// readLines returns the lines of a text file, whatever ends them.
func readLines(path string) ([]string, error) {
	data, err := os.ReadFile(path)
	data, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), data) // UTF-16, if it is marked
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))
	if strings.ContainsRune(text, 0) {
		err = fmt.Errorf("%s is not plain text; unpack it, or save it as UTF-8", path)
	}
	return strings.Split(text, "\n"), err
}

func readInstance(path string, round bool) (*instance, error) {
	lines, err := readLines(path)
	if err != nil {
		return nil, err
	}
	r := reader{headers: map[string]string{}, sections: map[string][][]float64{}}
	for i, line := range lines {
		if line = strings.TrimSpace(line); line == "EOF" {
			break
		} else if err := r.read(line); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, i+1, err)
		}
	}
	in := &instance{round: round}
	if err := r.fill(in); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return in, nil
}

func (r *reader) read(line string) error {
	key, value, isHeader := strings.Cut(line, ":")
	key, value = strings.ToUpper(strings.TrimSpace(key)), strings.TrimSpace(value)
	switch {
	case line == "":
	case columns[key] > 0:
		r.section = key
	case strings.HasSuffix(key, "_SECTION"):
		return fmt.Errorf("%s is not supported", key)
	case isHeader:
		r.headers[key] = value
		return checkHeader(key, value)
	case r.section == "":
		return fmt.Errorf("expected KEY : value or a section, and found %.40q", line)
	default:
		return r.readNumbers(strings.Fields(line))
	}
	return nil
}

// checkHeader refuses whatever would make a plan wrong if it were ignored.
func checkHeader(key, value string) error {
	kind, _, _ := strings.Cut(strings.ToUpper(value), " ")
	switch key {
	case "TYPE":
		if kind != "CVRP" && kind != "TSP" {
			return fmt.Errorf("TYPE %s is not supported, only CVRP and TSP", value)
		}
	case "EDGE_WEIGHT_TYPE":
		if kind != "EUC_2D" {
			return fmt.Errorf("the distance type EDGE_WEIGHT_TYPE %s is not supported, only EUC_2D", value)
		}
	case "DISTANCE":
		if limit, err := strconv.ParseFloat(value, 64); err != nil || limit != 0 {
			return fmt.Errorf("DISTANCE %s is a limit on the length of a route, which is not supported", value)
		}
	case "NAME", "COMMENT", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME",
		"NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "EDGE_WEIGHT_FORMAT":
	default:
		return fmt.Errorf("%.40s is not supported", key)
	}
	return nil
}

func (r *reader) readNumbers(fields []string) error {
	if r.section != "DEPOT_SECTION" && len(fields) != columns[r.section] {
		return fmt.Errorf("a line of %s has %d numbers, not %d", r.section, columns[r.section], len(fields))
	}
	row := make([]float64, len(fields))
	for i, field := range fields {
		var err error
		if row[i], err = strconv.ParseFloat(field, 64); err != nil || !(math.Abs(row[i]) < 1e15) {
			return fmt.Errorf("%.40q is not a number below 10^15", field)
		}
	}
	r.sections[r.section] = append(r.sections[r.section], row)
	return nil
}

// byID returns a section's rows in the order of their ids, which must be 1 to n.
func (r *reader) byID(section string, n int) ([][]float64, error) {
	if found := len(r.sections[section]); found != n {
		return nil, fmt.Errorf("DIMENSION is %d, and %s has %d lines", n, section, found)
	}
	rows := make([][]float64, n)
	for _, row := range r.sections[section] {
		id := int(row[0])
		if float64(id) != row[0] || id < 1 || id > n || rows[id-1] != nil {
			return nil, fmt.Errorf("%s must have each id from 1 to %d once, and has a line for %v", section, n, row[0])
		}
		rows[id-1] = row
	}
	return rows, nil
}

func (r *reader) fill(in *instance) error {
	n, _ := strconv.Atoi(r.headers["DIMENSION"])
	if n < 1 || r.headers["EDGE_WEIGHT_TYPE"] == "" {
		return errors.New("the file needs an EDGE_WEIGHT_TYPE, and a DIMENSION of at least 1")
	}
	coordinates, err := r.byID("NODE_COORD_SECTION", n)
	if err != nil {
		return err
	}
	for _, row := range coordinates {
		in.points = append(in.points, point{row[1], row[2]})
	}
	in.demands = make([]float64, n)
	in.tour = strings.HasPrefix(strings.ToUpper(r.headers["TYPE"]), "TSP")
	if in.tour {
		return nil
	}
	in.vehicles, _ = strconv.Atoi(r.headers["VEHICLES"])
	in.capacity, _ = strconv.ParseFloat(r.headers["CAPACITY"], 64)
	if !(in.capacity > 0) {
		return errors.New("the file needs a CAPACITY above 0, or TYPE : TSP")
	}
	depots := slices.Concat(r.sections["DEPOT_SECTION"]...)
	if depots != nil && !slices.Equal(depots, []float64{1, -1}) {
		return fmt.Errorf("DEPOT_SECTION has %v; only node 1 is supported as the depot, and -1 must follow it", depots)
	}
	demands, err := r.byID("DEMAND_SECTION", n)
	for i := 1; i < len(demands); i++ {
		in.demands[i] = demands[i][1]
		if in.demands[i] > in.capacity {
			return fmt.Errorf("node %d has a demand of %v, above the capacity of %v", i+1, in.demands[i], in.capacity)
		} else if in.demands[i] < 0 {
			return fmt.Errorf("node %d has the negative demand %v", i+1, in.demands[i])
		}
	}
	return err
}
