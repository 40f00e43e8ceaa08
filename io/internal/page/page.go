// Package page lays a report out as one HTML file that needs no other file,
// no network and no scripts.
package page

import (
	"bytes"
	"cmp"
	_ "embed" // for the template and the style sheet
	"fmt"
	"html/template"
	"strings"
	"time"

	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/io/internal/figure"
	"github.com/binodal/binodal/io/internal/table"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	style string
)

// view is a report as the template wants it.
type view struct {
	Title, Subtitle, Method string
	Job                     []jobLine
	Style                   template.CSS
	Status                  result.Status
	Verdict, Explanation    string
	Warnings                []string
	Results                 []quantityView
	Lead                    *figureView
	LeadTable               *tableView // stands in for the results of a run that has none
	Figures                 []figureView
	Tables                  []tableView
	Measured                bool // whether any of those has errors
	Facts                   []result.Fact
}

type quantityView struct {
	Name, Meaning string
	Number        number
}

type figureView struct {
	Number        int
	Name, Caption string
	SVG           template.HTML
}

// HTML returns the page.
func HTML(r *result.Report) ([]byte, error) {
	v := view{
		Title: cmp.Or(r.Title, "Results"), Subtitle: strings.NewReplacer(" = -", "\u00a0=\u00a0−", " = ", "\u00a0=\u00a0", "ln ", "ln\u00a0").Replace(r.Subtitle), Method: r.Method, Job: jobLines(r.Job),
		Style: template.CSS(style), Status: r.Status,
		Facts: append(effort(r), r.Facts...),
	}
	v.Verdict, v.Explanation = verdict(r.Status)
	for _, warning := range r.Warnings {
		v.Warnings = append(v.Warnings, sentence(warning))
	}
	for _, q := range r.Results {
		if q.Valid() {
			v.Results = append(v.Results, quantityView{q.Name, result.Labeled(q.Meaning, r.Units, q.Dimension), typeset(table.Round(q.Estimate))})
		}
	}
	for i, p := range r.Plots {
		// SVG escapes all the text that it is given.
		f := figureView{i + 1, p.Name, sentence(cmp.Or(p.Caption, p.Title)), template.HTML(figure.SVG(p))}
		if i == 0 {
			v.Lead = &f
		} else {
			v.Figures = append(v.Figures, f)
		}
	}
	for i, t := range r.Tables {
		if shown := newTableView(i+1, table.Headed(t, r.Units)); i == 0 && len(v.Results) == 0 && shown.Measured && !shown.Long {
			v.LeadTable = &shown
		} else {
			v.Tables, v.Measured = append(v.Tables, shown), v.Measured || shown.Measured
		}
	}

	page, err := template.New("page").Parse(layout)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = page.Execute(&out, v)
	return out.Bytes(), err
}

// sentence ends a text with a period, and gives it a capital unless it
// starts with a symbol or a name such as ln_activity.
func sentence(text string) string {
	word, _, _ := strings.Cut(text, " ")
	if word != "" && word != "ln" && (len(word) > 1 || word == "a") && strings.Trim(word, "abcdefghijklmnopqrstuvwxyz") == "" {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return strings.TrimSuffix(text, ".") + "."
}

// jobLine is a line of TOML, split so that its comment can be set in gray.
type jobLine struct {
	Code, Comment string
}

func jobLines(job string) []jobLine {
	var lines []jobLine
	for line := range strings.Lines(job) {
		at := strings.Index(line, "# ")
		if at < 0 || strings.Count(line[:at], `"`)%2 == 1 {
			at = len(line)
		}
		lines = append(lines, jobLine{line[:at], line[at:]})
	}
	return lines
}

func verdict(s result.Status) (word, explanation string) {
	switch s {
	case result.Converged:
		return "Converged", "Every requested precision was reached."
	case result.Budget:
		return "Budget spent", "The run used up its time or trials. Resume it with a larger budget for smaller errors."
	case result.Interrupted:
		return "Interrupted", "The run has not finished, and these numbers are provisional. Resume it to continue."
	case result.Unresolved:
		return "Unresolved", "More sampling cannot give what was asked for. The warnings say why."
	}
	return string(s), ""
}

// effort says how much work the run took.
func effort(r *result.Report) []result.Fact {
	facts := []result.Fact{{Name: "Trials", Text: human.Count(float64(r.Trials))}}
	if r.Seconds > 0 && r.Seconds < 1e9 {
		took := fmt.Sprintf("%.2g s", r.Seconds)
		if r.Seconds >= 10 {
			took = human.Duration(time.Duration(r.Seconds * float64(time.Second)))
		}
		facts = append(facts,
			result.Fact{Name: "Running time", Text: took},
			result.Fact{Name: "Rate", Text: human.Count(float64(r.Trials)/r.Seconds) + " trials per second"})
	}
	return facts
}

// Made reports whether data is a page that [HTML] made.
func Made(data []byte) bool { return bytes.Contains(data, []byte("<footer>Made by binodal.")) }

// Shows reports whether a page has the plot of some name.
func Shows(data []byte, plot string) bool {
	return bytes.Contains(data, []byte(`<span class="file">`+plot+".svg<"))
}
