package console

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable replaces the control characters in text by escapes such as \x1b, so that a label cannot move a
// terminal's cursor or pass for a line of its own. The characters in except stay as they are.
func Printable(text, except string) string {
	var b strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		control := unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || r == utf8.RuneError && size == 1
		if control && !strings.ContainsRune(except, r) {
			b.WriteString(strings.Trim(strconv.QuoteToASCII(text[:size]), `"`))
		} else {
			b.WriteString(text[:size])
		}
		text = text[size:]
	}
	return b.String()
}
