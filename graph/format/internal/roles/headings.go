package roles

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// These are the names that columns go by, as [Normalize] leaves them. The surest names come first.
var (
	endNames = [][2]string{
		{"source", "target"}, {"src", "dst"}, {"from", "to"}, {"source", "destination"}, {"source", "dest"},
		{"src", "dest"}, {"src", "tgt"}, {"src", "trg"}, {"src", "target"}, {"source", "dst"}, {"source", "sink"},
		{"origin", "destination"}, {"origin", "dest"}, {"start", "end"}, {"tail", "head"}, {"parent", "child"},
		{"sender", "receiver"}, {"sender", "recipient"}, {"1", "2"}, {"u", "v"}, {"i", "j"},
	}
	// The pairs of roleNames are taken in the order of their columns, and only where nothing else settles the ends.
	roleNames = [][2]string{
		{"subject", "object"}, {"follower", "followee"}, {"follower", "followed"}, {"follower", "following"},
		{"citing", "cited"}, {"caller", "callee"}, {"user", "friend"}, {"payer", "payee"}, {"buyer", "seller"},
		{"ego", "alter"},
	}
	weightNames = []string{"weight", "weights", "w", "wt", "cost", "distance", "dist", "length", "capacity", "value"}
	// otherNames head columns of numbers that nobody means as weights.
	otherNames = []string{
		"", "index", "indexlevel0", "idx", "key", "row", "label", "type", "time", "timestamp", "ts", "date", "datetime",
		"year", "unnamed0",
	}
	// parentNames head the column of a table of vertices that points to another row.
	parentNames = []string{
		"parent", "pid", "manager", "mgr", "boss", "supervisor", "reportsto", "superior", "replyto", "inreplyto",
		"referrer", "referredby", "predecessor", "successor", "next", "previous", "prev",
		"father", "mother", "ancestor",
	}
	// vertexNames head the column of ids in a table of vertices.
	vertexNames = []string{
		"id", "vertex", "node", "terminal", "key", "name", "label", "vertices", "nodes", "terminals", "ids", "names",
	}

	// Neo4j writes a heading as name:TYPE. The type of an id may be followed by its id space in parentheses.
	neo4jHeading = regexp.MustCompile(`(?i)^([^:]*):(?:(START_ID|END_ID|ID)(?:\((.*)\))?|` +
		`int|long|float|double|short|byte|string|boolean|date|datetime)(?:\{.*\})?$`)
	dateHeading = regexp.MustCompile(`(?i:(^|[^a-z])(date|timestamp|created|since|year|day)([^a-z]|$)|[_ ]at$|` +
		`(creation|birth|start|end|join)date)|[a-z](Date|At|Year|Timestamp)$`)
	notIDs = []string{
		"aid", "bid", "paid", "mid", "grid", "valid", "invalid", "liquid", "solid", "fluid", "acid", "void",
	}
	twinHeading  = regexp.MustCompile(`^(.+?)(?:([12])|([ab]))$`)
	sideSuffixes = regexp.MustCompile(`(?i)^(.+)[_. ](?:(l|left)|(r|right))$`)
	endPrefixes  = regexp.MustCompile(`^(?:(from|source|src|start|origin)|(to|target|dst|destination|dest|end))(.+)$`)
)

var idHeading = regexp.MustCompile(`(?i:[_. -]id)$|[a-z](Id|ID)$`)

// Letters returns the letters and digits of a name, in lower case.
func Letters(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Normalize makes "Source Node ID", "source_id" and ":SOURCE" all "source".
func Normalize(name string) string {
	if match := neo4jHeading.FindStringSubmatch(name); match != nil {
		name = cmp.Or(match[2], match[1])
	}
	name = Letters(name)
	for _, filler := range []string{"id", "node", "vertex", "edge"} {
		name = strings.TrimPrefix(strings.TrimSuffix(name, filler), filler)
	}
	return name
}

// IDSpace returns the id space in a heading of Neo4j, such as "User" in ":START_ID(User)", or "".
func IDSpace(name string) string {
	if match := neo4jHeading.FindStringSubmatch(name); match != nil {
		return match[3]
	}
	return ""
}

// SplitHeading returns the name and the declared type in a heading of Neo4j. Other headings are all name.
func SplitHeading(heading string) (name, declared string, isNeo4j bool) {
	if !neo4jHeading.MatchString(heading) {
		return heading, "", false
	}
	return strings.Cut(heading, ":")
}

// SideName returns the kind of vertex that a heading names, such as "user" for "User ID".
func SideName(heading string) string {
	if text.IsNumber([]byte(heading)) {
		return ""
	}
	return strings.TrimSuffix(Letters(text.AsUTF8([]byte(heading))), "id")
}

// NamesIDs reports whether a heading names ids, as "id", "userId" and "station_id" do.
func NamesIDs(name string) bool {
	if match := neo4jHeading.FindStringSubmatch(name); match != nil {
		name = cmp.Or(match[2], match[1])
	}
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
	return len(words) > 0 && strings.HasSuffix(words[len(words)-1], "id") &&
		!slices.Contains(notIDs, words[len(words)-1])
}

// FindName returns the first column whose normalized name is want, or -1.
func FindName(names []string, want string) int {
	return slices.IndexFunc(names, func(name string) bool {
		return Normalize(name) == want && !text.IsNumber([]byte(name))
	})
}

func findPair(names []string, pairs [][2]string) (source, target int) {
	for _, pair := range pairs {
		if source, target = FindName(names, pair[0]), FindName(names, pair[1]); source >= 0 && target >= 0 {
			return source, target
		}
	}
	return -1, -1
}

// FindEnds returns the columns named as source and target, or -1.
func FindEnds(names []string) (source, target int) {
	source, target = findPair(names, endNames)
	if source > target && Normalize(names[source]) == "tail" && FindName(names, "relation") >= 0 {
		return target, source // A knowledge graph's triple goes from its head.
	}
	return source, target
}

// FindLinkEnds returns the members of a JSON link that are named as source and target, or -1. It also knows
// GraphSON's outV and inV.
func FindLinkEnds(names []string) (source, target int) {
	return findPair(names, slices.Concat(endNames, [][2]string{{"outv", "inv"}}))
}

// FindTwins returns the pairs of columns that are named alike, as Gene1 and Gene2 or
// from_city and to_city are, or by their roles.
func FindTwins(names []string) (pairs [][2]int) {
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
	if text.IsNumber([]byte(name)) {
		return "", false
	}
	if match := sideSuffixes.FindStringSubmatch(name); match != nil {
		return "<" + Letters(match[1]), match[3] != ""
	}
	if match := endPrefixes.FindStringSubmatch(Letters(name)); match != nil {
		return ">" + match[3], match[2] != ""
	}
	if match := twinHeading.FindStringSubmatch(strings.TrimSuffix(Letters(name), "id")); match != nil {
		return match[1], match[2] == "2" || match[3] == "b"
	}
	return "", false
}

// twinIDs returns the only pair that names ids, as unique_id_l and unique_id_r do. Failing that it returns all pairs.
func twinIDs(names []string, pairs [][2]int) [][2]int {
	ids := slices.DeleteFunc(slices.Clone(pairs), func(pair [2]int) bool {
		match := sideSuffixes.FindStringSubmatch(names[pair[0]])
		return match == nil || !NamesIDs(match[1])
	})
	if len(ids) == 1 {
		return ids
	}
	return pairs
}

// findParent returns the two columns of a table in which each row has its own id and another row's id, or -1.
func findParent(names []string) (id, parent int) {
	id = slices.IndexFunc(names, func(name string) bool { return Letters(name) == "id" })
	for _, want := range parentNames {
		parent = slices.IndexFunc(names, func(name string) bool {
			return Normalize(name) == want || Letters(name) == want
		})
		if id >= 0 && parent >= 0 {
			return id, parent
		}
	}
	return -1, -1
}

// Recognizable reports whether the names include a source and a target.
func Recognizable(names []string) bool {
	source, _ := FindEnds(names)
	return source >= 0
}

// FindColumn returns the column that the user means by a name or a number from 1, or -1. An exact spelling wins.
func FindColumn(names []string, want string) int {
	exact := func(name string) bool { return text.AsUTF8([]byte(name)) == want }
	if i := slices.IndexFunc(names, exact); i >= 0 && !text.IsNumber([]byte(want)) {
		return i
	}
	if i := slices.IndexFunc(names, func(name string) bool {
		plain, _, _ := strings.Cut(name, ":")
		return strings.EqualFold(name, want) || strings.EqualFold(string(text.DecodeLegacy([]byte(name))), want) ||
			strings.EqualFold(plain, want) && neo4jHeading.MatchString(name)
	}); i >= 0 && !text.IsNumber([]byte(want)) {
		return i
	}
	if n, err := strconv.Atoi(want); err == nil && n >= 1 {
		return n - 1
	}
	return -1
}

// NamesColumns reports whether a row holds all the names that the user has picked with Options.Columns.
func NamesColumns(o *settings.Options, names []string) bool {
	return slices.ContainsFunc(o.Columns, func(want string) bool { return !text.IsNumber([]byte(want)) }) &&
		!slices.ContainsFunc(o.Columns, func(want string) bool { return FindColumn(names, want) < 0 })
}

// FindWeight returns which of the names is the weight's, or -1.
func FindWeight(o *settings.Options, names []string) int {
	for _, name := range slices.Concat(o.Prefer, weightNames) {
		if i := FindName(names, Normalize(name)); i >= 0 {
			return i
		}
	}
	return -1
}

// NeedsFolders reports whether an end or the weight of the edges is among the columns that folders give.
func NeedsFolders(o *settings.Options, folders []Column) bool {
	return slices.ContainsFunc(folders, func(c Column) bool {
		name := Normalize(c.Name)
		isEnd := slices.ContainsFunc(endNames, func(pair [2]string) bool { return name == pair[0] || name == pair[1] })
		if o.Columns != nil {
			isEnd = slices.ContainsFunc(o.Columns, func(want string) bool { return strings.EqualFold(want, c.Name) })
		}
		return isEnd || strings.EqualFold(o.Weight, c.Name) ||
			o.Columns == nil && o.Weight == "" && FindWeight(o, []string{c.Name}) == 0
	})
}

// FindVertexName returns the column of a header that holds the vertices, or -1.
func FindVertexName(names []string) int {
	for _, want := range vertexNames {
		if i := slices.IndexFunc(names, func(name string) bool {
			return Letters(name) == want || Letters(name) == want+"id"
		}); i >= 0 {
			return i
		}
		// A heading such as station_id is surer than "name".
		if i := slices.IndexFunc(names, NamesIDs); want == "key" && i >= 0 {
			return i
		}
	}
	return -1
}

// IsVertexHeading reports whether a word is surely a heading over vertices, and not a vertex such as "Madrid".
func IsVertexHeading(name string) bool {
	return slices.Contains(vertexNames, strings.TrimSuffix(Letters(name), "id")) || Letters(name) == "id" ||
		neo4jHeading.MatchString(name) || idHeading.MatchString(name)
}

// Title returns what a message calls column i: its name if it has one, and otherwise its number.
func Title(names []string, i int) string {
	if i < len(names) && names[i] != "" {
		return "column " + strconv.Quote(strings.ToValidUTF8(names[i], "?"))
	}
	return "column " + strconv.Itoa(i+1)
}
