package parquetfile

import (
	"bufio"
	"cmp"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	metadata "github.com/parquet-go/parquet-go/format"
)

// pageMemory returns the most memory that reading a column holds at once: a page, which is unpacked whole, and its
// dictionary. Only the pages' own headers tell their sizes.
func pageMemory(source io.ReaderAt, file *parquet.File, column int) (most int64) {
	in := bufio.NewReaderSize(nil, 512)
	for _, group := range file.Metadata().RowGroups {
		chunk := &group.Columns[column].MetaData
		at := cmp.Or(chunk.DictionaryPageOffset, chunk.DataPageOffset)
		dictionary := int64(0)
		for end := at + chunk.TotalCompressedSize; at < end; {
			section := io.NewSectionReader(source, at, end-at)
			in.Reset(section)
			var header metadata.PageHeader
			if thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(in)).Decode(&header) != nil ||
				header.CompressedPageSize < 0 {
				break // Reading the page will say what is wrong.
			}
			read, _ := section.Seek(0, io.SeekCurrent)
			at += read - int64(in.Buffered()) + int64(header.CompressedPageSize)
			size := unpackedSize(&header, chunk.Type)
			if header.Type == metadata.DictionaryPage {
				dictionary = size
			} else {
				most = max(most, dictionary+size)
			}
		}
	}
	return most
}

// unpackedSize returns the sum of a page's sizes as stored, as decompressed and as decoded.
func unpackedSize(h *metadata.PageHeader, kind metadata.Type) int64 {
	size := int64(h.CompressedPageSize) + int64(h.UncompressedPageSize)
	values := int64(max(h.DataPageHeader.V.NumValues, h.DataPageHeaderV2.V.NumValues,
		h.DictionaryPageHeader.V.NumValues))
	encoded := max(h.DataPageHeader.V.Encoding, h.DataPageHeaderV2.V.Encoding)
	switch {
	case encoded == metadata.PlainDictionary || encoded == metadata.RLEDictionary: //nolint:staticcheck // in old files
		return size + 5*values
	case kind == metadata.ByteArray:
		return size + 5*values + int64(h.UncompressedPageSize)
	case encoded == metadata.Plain:
		// The values are decoded in place, and each needs one more byte to say whether it is null.
		return size + values
	}
	return size + 9*values
}
