package column

import (
	"regexp"
	"strings"
	"time"

	"github.com/pregel-go/pregel/internal/base/mem"
)

// parseTime reads a date with the year first, and perhaps a time of day and a zone. Without a zone, it is in UTC.
func (c *Cell) parseTime(text string) bool {
	if len(text) < 10 || text[4] != '-' && text[4] != '/' || text[7] != text[4] || !isDigit(text[0]) {
		return false
	}
	// It is put in the form of RFC 3339, which package time reads quickly.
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
	if full = append(append(full, 'T'), clock...); len(clock) == len("00:00") {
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

// Dates that cannot be misread, and a time of day. 01/02/2024 is none of them.
var (
	otherDate    = regexp.MustCompile(`^(\d\d?\.\d\d?\.|\d\d?[ -][A-Za-z]{3,9}[ -]|[A-Za-z]{3,9} \d\d?,? )\d{4}`)
	otherLayouts = []string{"2.1.2006", "2 Jan 2006", "2-Jan-2006", "2 January 2006", "Jan 2, 2006", "Jan 2 2006", "January 2, 2006", "January 2 2006"}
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
