// Package archive writes results.h5: a run's estimates, tables and raw arrays,
// laid out for readers who use h5py. docs/files.md describes the layout.
package archive

import (
	"bytes"
	"errors"
	"slices"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/io/internal/hdf5"
)

// format changes when a script that reads the file would have to.
const format int64 = 1

// Encode returns the file.
func Encode(r *result.Report) ([]byte, error) {
	image, err := hdf5.Build(func(f *hdf5.File) {
		putRun(f, r)
		putResults(f, r.Results)
		putTables(f, r.Tables)
		putArrays(f, r.Arrays)
	})
	if err != nil {
		return nil, err
	}
	defer image.Free()
	return bytes.Clone(image), nil
}

// Columns returns the sorted columns of each table, if data is a file that Encode made.
func Columns(data []byte) (columns map[string][]string, ok bool) {
	image, err := hdf5.NewImage(int64(len(data))) // the library may not keep Go's memory
	if err != nil {
		return nil, false
	}
	defer image.Free()
	copy(image, data)
	err = hdf5.View(image, func(f *hdf5.File) error {
		if !slices.Equal(f.Members("/"), []string{"data", "job", "results", "tables", "warnings"}) {
			return errors.New("it has other groups")
		}
		columns = map[string][]string{}
		for _, table := range f.Members("/tables") {
			columns[table] = f.Members("/tables/" + table)
		}
		return nil
	})
	return columns, err == nil
}

func putRun(f *hdf5.File, r *result.Report) {
	f.SetAttribute("/", "format", hdf5.Number(format))
	f.SetAttribute("/", "title", hdf5.Text(r.Title))
	f.SetAttribute("/", "status", hdf5.Text(string(r.Status)))
	f.SetAttribute("/", "trials", hdf5.Number(r.Trials))
	f.SetAttribute("/", "seconds", hdf5.Number(r.Seconds))
	var facts []string
	for _, fact := range r.Facts {
		facts = append(facts, fact.Name, fact.Text)
	}
	f.SetAttribute("/", "facts", hdf5.Texts(facts, len(r.Facts), 2))
	f.Put("/job", hdf5.Text(r.Job))
	f.Put("/warnings", hdf5.Texts(r.Warnings))
}

func putResults(f *hdf5.File, results []result.Quantity) {
	f.CreateGroup("/results")
	for _, q := range results {
		if !q.Valid() {
			continue
		}
		group := "/results/" + q.Name
		f.CreateGroup(group)
		f.SetAttribute(group, "meaning", hdf5.Text(q.Meaning))
		f.SetAttribute(group, "unit", hdf5.Text(q.Unit))
		f.Put(group+"/value", hdf5.Number(q.Value))
		f.Put(group+"/error", hdf5.Number(q.Error))
	}
}

func putTables(f *hdf5.File, tables []result.Table) {
	f.CreateGroup("/tables")
	for _, table := range tables {
		group := "/tables/" + table.Name
		f.CreateGroup(group)
		f.SetAttribute(group, "title", hdf5.Text(table.Title))
		for _, column := range table.Columns {
			if column.Texts != nil {
				f.Put(group+"/"+column.Name, hdf5.Texts(column.Texts))
				continue
			}
			f.Put(group+"/"+column.Name, hdf5.Numbers(column.Values))
			f.SetAttribute(group+"/"+column.Name, "unit", hdf5.Text(column.Unit))
			if column.Errors != nil {
				f.Put(group+"/"+column.Name+"_error", hdf5.Numbers(column.Errors))
			}
		}
	}
}

func putArrays(f *hdf5.File, arrays []result.Array) {
	f.CreateGroup("/data")
	for _, array := range arrays {
		path := "/data/" + array.Path
		f.Put(path, hdf5.Numbers(array.Values, array.Shape...))
		f.SetAttribute(path, "meaning", hdf5.Text(array.Meaning))
	}
}
