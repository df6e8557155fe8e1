package format

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// The names that columns go by, as normalize leaves them, surest first.
var (
	endNames = [][2]string{
		{"source", "target"}, {"src", "dst"}, {"from", "to"}, {"source", "destination"}, {"source", "dest"},
		{"src", "dest"}, {"src", "tgt"}, {"src", "trg"}, {"src", "target"}, {"source", "dst"}, {"source", "sink"},
		{"origin", "destination"}, {"origin", "dest"}, {"start", "end"}, {"tail", "head"}, {"parent", "child"},
		{"sender", "receiver"}, {"sender", "recipient"}, {"1", "2"}, {"u", "v"}, {"i", "j"},
	}
	// These are taken in the order of their columns, and only where nothing else settles the ends.
	roleNames = [][2]string{
		{"subject", "object"}, {"follower", "followee"}, {"follower", "followed"}, {"follower", "following"}, {"citing", "cited"},
		{"caller", "callee"}, {"user", "friend"}, {"payer", "payee"}, {"buyer", "seller"}, {"ego", "alter"},
	}
	weightNames = []string{"weight", "weights", "w", "wt", "cost", "distance", "dist", "length", "capacity", "value"}
	// Numbers that nobody means as a weight.
	otherNames = []string{"", "index", "indexlevel0", "idx", "key", "row", "label", "type", "time", "timestamp", "ts", "date", "datetime", "year", "unnamed0"}
	// What a table of vertices calls the column that points to another of its rows.
	parentNames = []string{
		"parent", "pid", "manager", "mgr", "boss", "supervisor", "reportsto", "superior", "replyto", "inreplyto",
		"referrer", "referredby", "predecessor", "successor", "next", "previous", "prev", "father", "mother", "ancestor",
	}
	// What a table of vertices calls them.
	vertexNames = []string{"id", "vertex", "node", "terminal", "key", "name", "label", "vertices", "nodes", "terminals", "ids", "names"}

	// Neo4j writes name:TYPE, and for an id its space.
	neo4jHeading = regexp.MustCompile(`(?i)^([^:]*):(?:(START_ID|END_ID|ID)(?:\((.*)\))?|int|long|float|double|short|byte|string|boolean|date|datetime)(?:\{.*\})?$`)
	dateHeading  = regexp.MustCompile(`(?i:(^|[^a-z])(date|timestamp|created|since|year|day)([^a-z]|$)|[_ ]at$|(creation|birth|start|end|join)date)|[a-z](Date|At|Year|Timestamp)$`)
	notIDs       = []string{"aid", "bid", "paid", "mid", "grid", "valid", "invalid", "liquid", "solid", "fluid", "acid", "void"}
	twinHeading  = regexp.MustCompile(`^(.+?)(?:([12])|([ab]))$`)
	sideSuffixes = regexp.MustCompile(`(?i)^(.+)[_. ](?:(l|left)|(r|right))$`)
	endPrefixes  = regexp.MustCompile(`^(?:(from|source|src|start|origin)|(to|target|dst|destination|dest|end))(.+)$`)
)

// letters returns the letters and digits of a name, in lower case.
func letters(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// normalize makes "Source Node ID", "source_id" and ":SOURCE" all "source".
func normalize(name string) string {
	if match := neo4jHeading.FindStringSubmatch(name); match != nil {
		name = cmp.Or(match[2], match[1])
	}
	name = letters(name)
	for _, filler := range []string{"id", "node", "vertex", "edge"} {
		name = strings.TrimPrefix(strings.TrimSuffix(name, filler), filler)
	}
	return name
}

// idSpace returns what Neo4j's heading of a column of ids says they are.
func idSpace(name string) string {
	if match := neo4jHeading.FindStringSubmatch(name); match != nil {
		return match[3]
	}
	return ""
}

// namesIDs recognizes "id", "userId" and "station_id".
func namesIDs(name string) bool {
	if match := neo4jHeading.FindStringSubmatch(name); match != nil {
		name = cmp.Or(match[2], match[1])
	}
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
	return len(words) > 0 && strings.HasSuffix(words[len(words)-1], "id") && !slices.Contains(notIDs, words[len(words)-1])
}

func findName(names []string, want string) int {
	return slices.IndexFunc(names, func(name string) bool { return normalize(name) == want && !isNumber([]byte(name)) })
}

func findPair(names []string, pairs [][2]string) (source, target int) {
	for _, pair := range pairs {
		if source, target = findName(names, pair[0]), findName(names, pair[1]); source >= 0 && target >= 0 {
			return source, target
		}
	}
	return -1, -1
}

// findEnds returns the columns named as source and target, or -1.
func findEnds(names []string) (source, target int) {
	source, target = findPair(names, endNames)
	if source > target && normalize(names[source]) == "tail" && findName(names, "relation") >= 0 {
		return target, source // a knowledge graph's triple goes from its head
	}
	return source, target
}

// findTwins returns the pairs of columns that are named alike, as Gene1 and Gene2 or
// from_city and to_city are, or by their roles.
func findTwins(names []string) (pairs [][2]int) {
	if a, b := findPair(names, roleNames); a >= 0 {
		return [][2]int{{min(a, b), max(a, b)}}
	}
	firsts := map[string]int{}
	for _, second := range []bool{false, true} {
		for i, name := range names {
			stem, isSecond := twinOf(name)
			if first, found := firsts[stem]; stem != "" && isSecond && second && found {
				pairs = append(pairs, [2]int{first, i})
			} else if stem != "" && !isSecond {
				firsts[stem] = i
			}
		}
	}
	return pairs
}

func twinOf(name string) (stem string, second bool) {
	if isNumber([]byte(name)) {
		return "", false
	}
	if match := sideSuffixes.FindStringSubmatch(name); match != nil {
		return "<" + letters(match[1]), match[3] != ""
	}
	if match := endPrefixes.FindStringSubmatch(letters(name)); match != nil {
		return ">" + match[3], match[2] != ""
	}
	if match := twinHeading.FindStringSubmatch(strings.TrimSuffix(letters(name), "id")); match != nil {
		return match[1], match[2] == "2" || match[3] == "b"
	}
	return "", false
}

// twinIDs returns the one pair among several that names ids, as unique_id_l and unique_id_r do, or else all of them.
func twinIDs(names []string, pairs [][2]int) [][2]int {
	ids := slices.DeleteFunc(slices.Clone(pairs), func(pair [2]int) bool {
		match := sideSuffixes.FindStringSubmatch(names[pair[0]])
		return match == nil || !namesIDs(match[1])
	})
	if len(ids) == 1 {
		return ids
	}
	return pairs
}

// findParent returns the columns of a table in which each row has an id and that of another row, or -1.
func findParent(names []string) (id, parent int) {
	id = slices.IndexFunc(names, func(name string) bool { return letters(name) == "id" })
	for _, want := range parentNames {
		parent = slices.IndexFunc(names, func(name string) bool { return normalize(name) == want || letters(name) == want })
		if id >= 0 && parent >= 0 {
			return id, parent
		}
	}
	return -1, -1
}

func recognizable(names []string) bool {
	source, _ := findEnds(names)
	return source >= 0
}

// findColumn returns the column that the user means, or -1. A name that is spelled exactly so comes first.
func findColumn(names []string, want string) int {
	exact := func(name string) bool { return asUTF8([]byte(name)) == want }
	if i := slices.IndexFunc(names, exact); i >= 0 && !isNumber([]byte(want)) {
		return i
	}
	if i := slices.IndexFunc(names, func(name string) bool {
		plain, _, _ := strings.Cut(name, ":")
		return strings.EqualFold(name, want) || strings.EqualFold(string(decodeLegacy([]byte(name))), want) ||
			strings.EqualFold(plain, want) && neo4jHeading.MatchString(name)
	}); i >= 0 && !isNumber([]byte(want)) {
		return i
	}
	if n, err := strconv.Atoi(want); err == nil && n >= 1 {
		return n - 1
	}
	return -1
}

// namesColumns reports whether a row holds all the names that the user has picked.
func (l *loader) namesColumns(names []string) bool {
	return slices.ContainsFunc(l.Columns, func(want string) bool { return !isNumber([]byte(want)) }) &&
		!slices.ContainsFunc(l.Columns, func(want string) bool { return findColumn(names, want) < 0 })
}

// findWeight returns which of some names is that of the weight, or -1.
func (l *loader) findWeight(names []string) int {
	for _, name := range slices.Concat(l.Prefer, weightNames) {
		if i := findName(names, normalize(name)); i >= 0 {
			return i
		}
	}
	return -1
}
