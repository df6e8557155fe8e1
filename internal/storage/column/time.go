package column

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/pregel-go/pregel/internal/base/mem"
)

// parseTime reads a date with the year first, and perhaps a time of day and a zone. Without a zone, it is in UTC.
func (c *Cell) parseTime(text string) bool {
	if len(text) < 10 || text[4] != '-' && text[4] != '/' || text[7] != text[4] || !isDigit(text[0]) {
		return false
	}
	// The text is rewritten in the form of RFC 3339, which package time reads quickly.
	var room [48]byte
	full := append(room[:0], text[:10]...)
	full[4], full[7] = '-', '-'
	clock, zone := "00:00", "Z"
	if rest := text[10:]; rest != "" {
		if rest[0] != 'T' && rest[0] != ' ' {
			return false
		}
		clock = rest[1:]
		at := 0
		for at < len(clock) && (isDigit(clock[at]) || clock[at] == ':' || clock[at] == '.') {
			at++
		}
		if at < len(clock) {
			clock, zone = clock[:at], strings.TrimPrefix(clock[at:], " ")
		}
	}
	full = append(append(full, 'T'), clock...)
	if len(clock) == len("00:00") {
		full = append(full, ":00"...)
	}
	switch {
	case zone == "UTC":
		full = append(full, 'Z')
	case len(zone) == len("+01"):
		full = append(append(full, zone...), ":00"...)
	case len(zone) == len("+0100"):
		full = append(append(append(full, zone[:3]...), ':'), zone[3:]...)
	default:
		full = append(full, zone...)
	}
	t, err := time.Parse(time.RFC3339, mem.String(full))
	c.Int, c.Nanos = t.Unix(), int64(t.Nanosecond())
	return err == nil
}

// These are the other forms of dates that cannot be misread. A time of day may follow. 01/02/2024 is not among them.
var (
	otherDate    = regexp.MustCompile(`^(\d\d?\.\d\d?\.|\d\d?[ -][A-Za-z]{3,9}[ -]|[A-Za-z]{3,9} \d\d?,? )\d{4}`)
	otherLayouts = []string{
		"2.1.2006", "2 Jan 2006", "2-Jan-2006", "2 January 2006",
		"Jan 2, 2006", "Jan 2 2006", "January 2, 2006", "January 2 2006",
	}
)

func (c *Cell) parseOtherTime(text string) bool {
	if len(text) < len("1.1.2024") || !isDigit(text[len(text)-1]) && !isDigit(text[0]) {
		return false
	}
	date := otherDate.FindString(text)
	for i := 0; date != "" && i < len(otherLayouts); i++ {
		if t, err := time.Parse(otherLayouts[i], date); err == nil {
			return c.parseTime(t.Format(time.DateOnly) + text[len(date):])
		}
	}
	return false
}

var (
	yearFirst = regexp.MustCompile(`^(\d{4})[-/](\d\d?)[-/](\d\d?)(.*)$`)
	// looseClock matches a time of day, perhaps in twelve hours, and then an offset, the name of a zone, or both as
	// Java writes them.
	looseClock = regexp.MustCompile(`^(?:(?:T|,? +)(\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?)` +
		`(?:[ \x{202f}]?([AaPp])\.?[Mm]\.?)?` +
		` ?(?:(?:GMT|UTC)?(Z|[-+]\d\d(?::?\d\d)?))? ?[\[(]?([A-Za-z][-+\w/]*)?[\])]?)?$`)
	// zoneOffsets holds the abbreviations of zones that have one meaning. CST, IST and BST have several.
	zoneOffsets = map[string]string{
		"UTC": "Z", "GMT": "Z", "WET": "Z", "WEST": "+01", "CET": "+01", "CEST": "+02", "EET": "+02", "EEST": "+03",
		"MSK": "+03", "HKT": "+08", "SGT": "+08", "JST": "+09", "KST": "+09",
		"AEST": "+10", "AEDT": "+11", "NZST": "+12", "NZDT": "+13",
		"EDT": "-04", "EST": "-05", "CDT": "-05", "MDT": "-06", "MST": "-07", "PDT": "-07", "PST": "-08",
	}
	zones sync.Map // from a name to its *time.Location
)

// parseLooseTime reads the times that only a second reading allows: times with AM or PM, with a named zone, or with a
// date such as 01/02/2024 in the given order.
func (c *Cell) parseLooseTime(text, order string) bool {
	date, rest := cutDate(text, order)
	parts := looseClock.FindStringSubmatch(rest)
	if date == "" || parts == nil {
		return false
	} else if rest == "" {
		return c.parseTime(date)
	}
	hour, _ := strconv.Atoi(parts[1])
	minutes := parts[2]
	half := strings.ToLower(parts[3])
	offset := parts[4]
	name := parts[5]
	if half != "" {
		if hour > 12 {
			return false
		}
		hour = hour%12 + 12*strings.Index("ap", half)
	}
	offset = cmp.Or(offset, zoneOffsets[name])
	if !c.parseTime(fmt.Sprintf("%s %02d%s%s", date, hour, minutes, offset)) {
		return false
	}
	return offset != "" || name == "" || c.moveToZone(name)
}

// cutDate returns the date that some text starts with, in the form 2024-01-31, and the rest of the text.
func cutDate(text, order string) (date, rest string) {
	var year, month, day string
	if parts := yearFirst.FindStringSubmatch(text); parts != nil {
		year = parts[1]
		month = parts[2]
		day = parts[3]
		rest = parts[4]
	} else if parts := slashedDate.FindStringSubmatch(text); parts != nil {
		year = parts[3]
		month = parts[2]
		day = parts[1]
		rest = parts[4]
		if order == MonthFirst {
			month, day = day, month
		}
	} else if other := new(Cell); other.parseOtherTime(otherDate.FindString(text)) {
		return other.Time().Format(time.DateOnly), text[len(otherDate.FindString(text)):]
	} else {
		return "", ""
	}
	return fmt.Sprintf("%s-%02s-%02s", year, month, day), rest
}

// moveToZone reinterprets a time that has been read as UTC as a time in a zone such as Europe/Berlin.
func (c *Cell) moveToZone(name string) bool {
	known, found := zones.Load(name)
	if !found {
		zone, err := time.LoadLocation(name)
		if err != nil || !strings.Contains(name, "/") {
			return false
		}
		known, _ = zones.LoadOrStore(name, zone)
	}
	zone, _ := known.(*time.Location)
	t := c.Time()
	c.Int = time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, zone).Unix()
	return true
}
