package output

import (
	"bytes"
	"encoding/json"
	"io"
	"math"

	"github.com/binodal/binodal/internal/result"
)

// format is the version of result.json. New keys do not change it.
const format = 1

// PrintJSON writes the results and warnings as they would be in result.json.
func PrintJSON(w io.Writer, f result.Findings) error {
	return encode(w, struct {
		Format   int              `json:"format"`
		Results  object[estimate] `json:"results"`
		Warnings []string         `json:"warnings"`
	}{format, estimates(f.Results), append([]string{}, f.Warnings...)})
}

// summary is result.json.
type summary struct {
	Format   int               `json:"format"`
	Status   result.Status     `json:"status"`
	Trials   int64             `json:"trials"`
	Seconds  float64           `json:"seconds"`
	Results  object[estimate]  `json:"results"`
	Tables   object[string]    `json:"tables"`
	Plots    object[plotFiles] `json:"plots"`
	Warnings []string          `json:"warnings"`
}

type estimate struct {
	Value float64 `json:"value"`
	Error float64 `json:"error"`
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
		Results:  estimates(r.Results),
		Warnings: append([]string{}, r.Warnings...),
	}
	if r.Seconds > 0 && !math.IsInf(r.Seconds, 0) {
		s.Seconds = math.Round(r.Seconds*1000) / 1000
	}
	for _, t := range r.Tables {
		s.Tables = append(s.Tables, member[string]{t.Name, names[t.Name+".csv"]})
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
			o = append(o, member[estimate]{q.Name, estimate(q.Estimate)})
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
