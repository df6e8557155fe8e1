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
	"slices"
	"strings"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/paging"
)

const manifestName = "pregel.json"

// A Format names what a store holds and how the store is laid out.
//
// Deprecated: This is for the engine's own use. To keep a graph on disk, set graph.Options.Store.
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

// A manifest makes a store complete, by naming its files.
type manifest struct {
	Pages   string          `json:"pages"`
	Files   []fileRecord    `json:"files"`
	Summary json.RawMessage `json:"summary"`
	version int
}

// A fileRecord lets a file be checked before Badger, which may end the process
// over a corrupt table, sees it. Value logs are too large for that: only their
// header is checked here, and their pages as they are read.
type fileRecord struct {
	Name     string `json:"name"` // the path below the directory of pages
	Size     int64  `json:"size"`
	Checksum uint32 `json:"checksum"`
}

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
	checked, hash := info.Size(), crc32.New(crc32.MakeTable(crc32.Castagnoli))
	if filepath.Ext(name) == ".vlog" {
		checked = min(checked, logHeader)
	}
	_, err = io.CopyN(hash, file, checked)
	return fileRecord{name, info.Size(), hash.Sum32()}, err
}

// leftByADesktop reports whether a file is one that macOS or Windows puts in any folder.
func leftByADesktop(name string) bool {
	name = filepath.Base(name)
	return strings.HasPrefix(name, "._") || slices.Contains([]string{".DS_Store", "Thumbs.db", "desktop.ini"}, name)
}

func writeManifest(dir string, format Format, pagesName string, summary json.RawMessage) error {
	m := manifest{Pages: pagesName, Summary: summary}
	pages := filepath.Join(dir, pagesName)
	err := fs.WalkDir(os.DirFS(pages), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || entry.Name()[0] == '.' || leftByADesktop(name) {
			return err
		}
		record, err := recordFile(pages, name)
		m.Files = append(m.Files, record)
		return err
	})
	if err != nil {
		return fmt.Errorf("%s: %w", pages, err)
	}
	contents, err := json.Marshal(m)
	if err != nil {
		return err
	}
	return disk.WriteWhole(filepath.Join(dir, manifestName), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(envelope{format, paging.Checksum(contents), contents})
	})
}

// errOtherFormat reports a manifest that is not for this release to read or replace.
var errOtherFormat = errors.New("cannot be used")

func readManifest(dir string, format Format, oldest int) (manifest, error) {
	path := filepath.Join(dir, manifestName)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return manifest{}, fmt.Errorf("%s is not a complete %s: %s %w",
			dir, format.Name, manifestName, fs.ErrNotExist)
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
	case e.Version < oldest || e.Version > format.Version:
		return m, fmt.Errorf("%s %w: it has %s format version %d, and this release reads %s",
			path, errOtherFormat, format.Name, e.Version, versions(oldest, format.Version))
	case paging.Checksum(e.Contents) != e.Checksum || json.Unmarshal(e.Contents, &m) != nil ||
		!pagesName.MatchString(m.Pages):
		return m, fmt.Errorf("%s is %w: it fails its checksum", path, ErrDamaged)
	}
	m.version = e.Version
	// Manifests of version 1 listed the files that a desktop had left.
	m.Files = slices.DeleteFunc(m.Files, func(f fileRecord) bool { return leftByADesktop(f.Name) })
	return m, nil
}

func versions(oldest, newest int) string {
	if oldest == newest {
		return fmt.Sprint("version ", newest)
	}
	return fmt.Sprintf("versions %d to %d", oldest, newest)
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
