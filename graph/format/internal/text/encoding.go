package text

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var utf8Mark = []byte("\xef\xbb\xbf")

// NamedEncoding returns the encoding with a name such as "shift_jis", or nil for the empty name.
func NamedEncoding(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil //nolint:nilnil // no encoding is a valid choice
	}
	if e, err := htmlindex.Get(name); err == nil {
		return e, nil
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e, nil
	}
	return nil, fmt.Errorf("%q is not a known encoding; try a name such as windows-1251, shift_jis or gbk", name)
}

// wideEncoding recognizes UTF-16 and UTF-32, by a byte-order mark or by the
// zero bytes that their digits and separators have.
func wideEncoding(start []byte) (e encoding.Encoding, name string) {
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch enough := max(len(start)/8, 1); {
	case bytes.HasPrefix(start, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(start, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM), "UTF-32"
	case bytes.HasPrefix(start, []byte("\xff\xfe")), zeros[1] > enough && zeros[0] <= zeros[1]/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	case bytes.HasPrefix(start, []byte("\xfe\xff")), zeros[0] > enough && zeros[1] <= zeros[0]/8:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	}
	return nil, ""
}

// DecodeLegacy converts Windows-1252 to UTF-8.
func DecodeLegacy(name []byte) (decoded []byte) {
	for _, b := range name {
		r := charmap.Windows1252.DecodeByte(b)
		if r == utf8.RuneError {
			r = rune(b) // The five bytes that Windows-1252 leaves undefined must stay distinct.
		}
		decoded = utf8.AppendRune(decoded, r)
	}
	return decoded
}

// AsUTF8 returns text as a string. Text that is not valid UTF-8 is taken to be Windows-1252.
func AsUTF8(text []byte) string {
	if !utf8.Valid(text) {
		text = DecodeLegacy(text)
	}
	return string(text)
}

// foreignFormats lists the kinds of file that people try to read as graphs, each with advice.
var foreignFormats = []struct {
	offset        int
	magic, advice string
}{
	{0, "PK\x03\x04", "a zip archive or an Excel workbook; unpack it, or save it as CSV"},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"},
	{257, "ustar", "a tar archive; unpack it first"},
	{0, "<!DOCTYPE html", "a web page; download the data file itself"},
	{0, "<!doctype html", "a web page; download the data file itself"},
	{0, "<!DOCTYPE HTML", "a web page; download the data file itself"},
	{0, "<html", "a web page; download the data file itself"},
	{0, "Obj\x01", "an Avro file; export it as Parquet or CSV"},
	{0, "ARROW1", "an Arrow or Feather file; export it as Parquet or CSV"},
	{0, "version https://git-lfs", "a Git LFS pointer; run git lfs pull"},
}

// whyNotText returns what a file is if it clearly cannot be read as text, and otherwise "".
func whyNotText(start []byte) string {
	for _, f := range foreignFormats {
		if len(start) > f.offset && bytes.HasPrefix(start[f.offset:], []byte(f.magic)) &&
			(f.offset == 0 || bytes.IndexByte(start, 0) >= 0) {
			return f.advice
		}
	}
	if bytes.IndexByte(start[:min(len(start), 1024)], 0) >= 0 {
		return "binary data, not a graph in a known format"
	}
	return ""
}
