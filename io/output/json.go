package output

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"math"

	"github.com/pelletier/go-toml/v2"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// format is the version of result.json. New keys do not change it.
const format = 1

// PrintJSON writes the results and warnings as they would be in result.json.
func PrintJSON(w io.Writer, f result.Findings) error {
	return encode(w, struct {
		Format   int              `json:"format"`
		Units    string           `json:"units"`
		Results  object[estimate] `json:"results"`
		Warnings []string         `json:"warnings"`
	}{format, cmp.Or(f.Units.Name, units.Reduced), estimates(f.Results), append([]string{}, f.Warnings...)})
}

// summary is result.json.
type summary struct {
	Format   int                    `json:"format"`
	Status   result.Status          `json:"status"`
	Trials   int64                  `json:"trials"`
	Seconds  float64                `json:"seconds"`
	Units    string                 `json:"units"`
	Results  object[estimate]       `json:"results"`
	Tables   object[string]         `json:"tables"`
	Columns  object[object[string]] `json:"columns"` // the unit of each, by table
	Plots    object[plotFiles]      `json:"plots"`
	Warnings []string               `json:"warnings"`
	Job      map[string]any         `json:"job"`
}

type estimate struct {
	Value float64 `json:"value"`
	Error float64 `json:"error"`
	Unit  string  `json:"unit"`
}

type plotFiles struct {
	SVG string `json:"svg"`
	PNG string `json:"png"`
}

// summarize takes the names of the files, by their usual ones.
func summarize(r *result.Report, names map[string]string) summary {
	s := summary{
		Format:   format,
		Status:   r.Status,
		Trials:   r.Trials,
		Units:    cmp.Or(r.Units.Name, units.Reduced),
		Results:  estimates(r.Results),
		Warnings: append([]string{}, r.Warnings...),
	}
	_ = toml.Unmarshal([]byte(r.Job), &s.Job) // which the program wrote
	if r.Seconds > 0 && !math.IsInf(r.Seconds, 0) {
		s.Seconds = math.Round(r.Seconds*1000) / 1000
	}
	for _, t := range r.Tables {
		s.Tables = append(s.Tables, member[string]{t.Name, names[t.Name+".csv"]})
		var columns object[string]
		for _, c := range t.Columns {
			columns = append(columns, member[string]{c.Name, c.Unit})
			if c.Errors != nil {
				columns = append(columns, member[string]{c.Name + "_error", c.Unit})
			}
		}
		s.Columns = append(s.Columns, member[object[string]]{t.Name, columns})
	}
	for _, p := range r.Plots {
		s.Plots = append(s.Plots, member[plotFiles]{p.Name, plotFiles{names[p.Name+".svg"], names[p.Name+".png"]}})
	}
	return s
}

func estimates(results []result.Quantity) object[estimate] {
	var o object[estimate]
	for _, q := range results {
		if q.Valid() {
			o = append(o, member[estimate]{q.Name, estimate{q.Value, q.Error, q.Unit}})
		}
	}
	return o
}

// object is a JSON object that keeps its members in order and is never null.
type object[T any] []member[T]

type member[T any] struct {
	name  string
	value T
}

// MarshalJSON implements json.Marshaler.
func (o object[T]) MarshalJSON() ([]byte, error) {
	out := bytes.NewBufferString("{")
	for i, m := range o {
		if i > 0 {
			out.WriteByte(',')
		}
		if err := encode(out, m.name); err != nil {
			return nil, err
		}
		out.WriteByte(':')
		if err := encode(out, m.value); err != nil {
			return nil, err
		}
	}
	return append(out.Bytes(), '}'), nil
}

func encode[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
