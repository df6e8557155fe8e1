package spill

import (
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pregel-go/pregel/internal/disk"
)

const manifestName = "pregel.json"

// A Format names what a store holds and how it is laid out.
type Format struct {
	Name    string `json:"format"`
	Version int    `json:"version"`
}

// envelope is the manifest file. Its checksum covers the bytes of Contents.
type envelope struct {
	Format
	Checksum uint32          `json:"checksum"`
	Contents json.RawMessage `json:"contents"`
}

// A manifest makes a store complete, by naming its database.
type manifest struct {
	Pages   string          `json:"pages"`
	Files   []fileRecord    `json:"files"`
	Summary json.RawMessage `json:"summary"`
}

// A fileRecord lets a file be checked before Badger, which may end the process
// over a corrupt table, sees it. Value logs are too large for that: only their
// header is checked here, and their pages as they are read.
type fileRecord struct {
	Name     string `json:"name"`
	Size     int64  `json:"size"`
	Checksum uint32 `json:"checksum"`
}

// logHeader is the length of the key number and nonce that start a value log.
const logHeader = 20

func recordFile(dir, name string) (fileRecord, error) {
	file, err := os.Open(filepath.Join(dir, name))
	if err != nil {
		return fileRecord{}, err
	}
	defer file.Close() //nolint:errcheck // only read
	info, err := file.Stat()
	if err != nil {
		return fileRecord{}, err
	}
	checked, hash := info.Size(), crc32.New(castagnoli)
	if filepath.Ext(name) == ".vlog" {
		checked = min(checked, logHeader)
	}
	_, err = io.CopyN(hash, file, checked)
	return fileRecord{name, info.Size(), hash.Sum32()}, err
}

func writeManifest(dir string, format Format, pagesName string, summary json.RawMessage) error {
	m := manifest{Pages: pagesName, Summary: summary}
	entries, err := os.ReadDir(filepath.Join(dir, pagesName))
	if err != nil {
		return err
	}
	for _, entry := range entries {
		record, err := recordFile(filepath.Join(dir, pagesName), entry.Name())
		if err != nil {
			return err
		}
		m.Files = append(m.Files, record)
	}
	contents, err := json.Marshal(m)
	if err != nil {
		return err
	}
	return disk.WriteWhole(filepath.Join(dir, manifestName), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(envelope{format, crc32.Checksum(contents, castagnoli), contents})
	})
}

// errOtherFormat reports a manifest that is not for this release to read or replace.
var errOtherFormat = errors.New("cannot be used")

func readManifest(dir string, format Format) (manifest, error) {
	path := filepath.Join(dir, manifestName)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return manifest{}, fmt.Errorf("%s is not a complete %s: %s %w", dir, format.Name, manifestName, fs.ErrNotExist)
	} else if err != nil {
		return manifest{}, err
	}
	var e envelope
	var m manifest
	switch err := json.Unmarshal(data, &e); {
	case err != nil:
		return m, fmt.Errorf("%s is %w: %w", path, ErrDamaged, err)
	case e.Name != format.Name:
		return m, fmt.Errorf("%s %w: it describes a %q, not a %s", path, errOtherFormat, e.Name, format.Name)
	case e.Version != format.Version:
		return m, fmt.Errorf("%s %w: it has %s format version %d, and this release reads version %d",
			path, errOtherFormat, format.Name, e.Version, format.Version)
	case crc32.Checksum(e.Contents, castagnoli) != e.Checksum || json.Unmarshal(e.Contents, &m) != nil ||
		!pagesName.MatchString(m.Pages):
		return m, fmt.Errorf("%s is %w: it fails its checksum", path, ErrDamaged)
	}
	return m, nil
}

func (m manifest) checkFiles(dir string) error {
	for _, want := range m.Files {
		path := filepath.Join(dir, m.Pages, want.Name)
		switch got, err := recordFile(filepath.Join(dir, m.Pages), want.Name); {
		case errors.Is(err, fs.ErrNotExist):
			return fmt.Errorf("%s is %w: %s is missing", dir, ErrDamaged, path)
		case err != nil:
			return err
		case got.Size != want.Size:
			return fmt.Errorf("%s is %w: it has %d bytes instead of %d", path, ErrDamaged, got.Size, want.Size)
		case got.Checksum != want.Checksum:
			return fmt.Errorf("%s is %w: it fails its checksum", path, ErrDamaged)
		}
	}
	return nil
}
