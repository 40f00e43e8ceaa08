// Package output writes what a run found: to its output folder, and to a terminal.
package output

import (
	"bytes"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/io/internal/archive"
	"github.com/binodal/binodal/io/internal/figure"
	"github.com/binodal/binodal/io/internal/page"
	"github.com/binodal/binodal/io/internal/table"
)

const (
	summaryFile = "result.json"
	archiveFile = "results.h5"
	pageFile    = "report.html"
)

// fixedFiles are in every report.
var fixedFiles = []string{pageFile, archiveFile, summaryFile}

// Write puts the report into dir: one CSV per table, result.json, results.h5,
// an SVG and a PNG per plot, and report.html. The numbers come first, because a
// launcher may kill the process a second after asking it to stop. Each file is
// replaced atomically, and the tables and plots of an earlier report are removed.
//
// A file that Write did not write, or that has been changed, is left alone. If
// it has a name that is needed, ours gets another, and the report a warning.
// Write returns the name of the page.
func Write(dir *atomicfile.Dir, r *result.Report) (pageName string, err error) {
	w := writer{dir: dir, report: r, own: readManifest(dir), names: map[string]string{}}
	if err := w.chooseNames(); err != nil {
		return "", err
	}
	if err := w.writeNumbers(); err != nil {
		return "", err
	}
	return w.names[pageFile], w.writePictures()
}

// A writer puts one report into a folder.
type writer struct {
	dir    *atomicfile.Dir
	report *result.Report
	own    manifest
	names  map[string]string // of the files, by their usual names
}

func (w *writer) chooseNames() error {
	usual := slices.Clone(fixedFiles)
	for _, t := range w.report.Tables {
		usual = append(usual, t.Name+".csv")
	}
	for _, p := range w.report.Plots {
		usual = append(usual, p.Name+".svg", p.Name+".png")
	}
	available := func(name string) bool { return w.own[name] != nil || !w.dir.Has(name) }
	for _, name := range usual {
		if filepath.Base(name) != name || w.names[name] != "" {
			return fmt.Errorf("cannot write %q: each table and plot needs a plain name of its own", name)
		}
		w.names[name] = name
		if !available(name) {
			w.names[name] = atomicfile.Variant(name, "binodal", available)
			w.report.Warnings = append(w.report.Warnings, fmt.Sprintf("%s was not written by this run, or has been changed since, "+
				"and is left as it is: the run's own is %s", name, w.names[name]))
		}
	}
	return nil
}

func (w *writer) writeNumbers() error {
	var files []file
	for _, t := range w.report.Tables {
		files = append(files, file{w.names[t.Name+".csv"], table.CSV(t)})
	}
	var text bytes.Buffer
	if err := encode(&text, summarize(w.report, w.names)); err != nil {
		return fmt.Errorf("encoding %s: %w", summaryFile, err)
	}
	if err := w.own.publish(w.dir, append(files, file{w.names[summaryFile], text.Bytes()})); err != nil {
		return err
	}
	current := slices.Collect(maps.Values(w.names))
	stale := slices.DeleteFunc(slices.Collect(maps.Keys(w.own)), func(name string) bool { return slices.Contains(current, name) })
	if err := w.dir.Remove(stale...); err != nil {
		return err
	}
	data, err := archive.Encode(w.report)
	if err != nil {
		return w.dir.Explain(archiveFile, err)
	}
	return w.own.publish(w.dir, []file{{w.names[archiveFile], data}})
}

func (w *writer) writePictures() error {
	var files []file
	for _, p := range w.report.Plots {
		image, err := figure.PNG(p)
		if err != nil {
			return fmt.Errorf("drawing %s.png: %w", p.Name, err)
		}
		files = append(files, file{w.names[p.Name+".svg"], figure.SVG(p)}, file{w.names[p.Name+".png"], image})
	}
	html, err := page.HTML(w.report)
	if err != nil {
		return fmt.Errorf("laying out %s: %w", pageFile, err)
	}
	return w.own.publish(w.dir, append(files, file{w.names[pageFile], html}))
}
