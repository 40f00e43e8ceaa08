package output

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/io/internal/archive"
	"github.com/binodal/binodal/io/internal/figure"
	"github.com/binodal/binodal/io/internal/page"
)

// recognize finds our files in a folder that has no checksums for them, such as one
// copied without its hidden files. A table or a plot must have our form, and
// be named by a summary, an archive or a page that has it too.
func recognize(dir *atomicfile.Dir) (own []string) {
	read := func(name string) []byte {
		data, _ := dir.Read(name, largestFile)
		return data
	}
	listed, isSummary := parseSummary(read(summaryFile))
	columns, isArchive := archive.Columns(read(archiveFile))
	html := read(pageFile)
	for name, is := range map[string]bool{summaryFile: isSummary, archiveFile: isArchive, pageFile: page.Made(html)} {
		if is {
			own = append(own, name)
		}
	}
	names, _ := dir.Names() // what cannot be seen is not ours
	for _, name := range names {
		var is bool
		extension := filepath.Ext(name)
		switch stem := strings.TrimSuffix(name, extension); {
		case extension == ".csv" && columns[stem] != nil:
			is = (slices.Contains(listed, name) || !isSummary) && hasHeader(read(name), columns[stem])
		case extension == ".csv":
			is = slices.Contains(listed, name)
		case extension == ".svg" || extension == ".png":
			is = (slices.Contains(listed, name) || page.Shows(html, stem)) && figure.Made(read(name))
		}
		if is {
			own = append(own, name)
		}
	}
	return own
}

// parseSummary returns the tables and plots that a text names, if it is a result.json.
func parseSummary(text []byte) (files []string, ok bool) {
	var s summary
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if !json.Valid(text) || decoder.Decode(&s) != nil || s.Format != format || s.Warnings == nil {
		return nil, false
	}
	for _, t := range s.Tables {
		files = append(files, t.value)
	}
	for _, p := range s.Plots {
		files = append(files, p.value.SVG, p.value.PNG)
	}
	return files, true
}

// UnmarshalJSON implements json.Unmarshaler. It sorts the members by name.
func (o *object[T]) UnmarshalJSON(text []byte) error {
	var members map[string]T
	err := json.Unmarshal(text, &members)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		*o = append(*o, member[T]{name, members[name]})
	}
	return err
}

func hasHeader(table []byte, sortedColumns []string) bool {
	header, err := csv.NewReader(bytes.NewReader(table)).Read()
	slices.Sort(header)
	return err == nil && slices.Equal(header, sortedColumns)
}
