// Package result holds what a run hands to its readers: estimates, tables,
// plots and raw arrays. Methods fill these types and the io packages write
// them, so neither needs to know the other.
package result

import "github.com/binodal/binodal/internal/units"

// Status says why a run stopped.
type Status string

// The statuses that result.json may hold.
const (
	Converged   Status = "converged"   // every precision was met
	Budget      Status = "budget"      // time or trials ran out first
	Interrupted Status = "interrupted" // a signal or the wall time stopped it
	Unresolved  Status = "unresolved"  // more sampling cannot give what was asked; the warnings say why
)

// Estimate is a value with one standard error. Either is NaN when the data
// cannot support it, and such an estimate is never written.
type Estimate struct {
	Value, Error float64 `store:"value,error"`
}

// Quantity is a named estimate.
type Quantity struct {
	Name      string `store:"name"`    // as in result.json, such as "ln_activity"
	Meaning   string `store:"meaning"` // for people, such as "ln z = βμ at coexistence"
	Estimate  `store:"estimate"`
	Dimension units.Dimension `store:"dimension"`
	Unit      string          `store:"-"` // once it is [Findings.In] those of a job
}

// Table is a set of columns of equal length.
type Table struct {
	Name    string   `store:"name"` // the CSV is Name + ".csv"
	Title   string   `store:"title"`
	Columns []Column `store:"columns"`
}

// Column is one quantity of a table. A NaN value is a missing cell.
type Column struct {
	Name      string            `store:"name"`
	Values    []float64         `store:"values"`
	Errors    []float64         `store:"errors"` // nil for an exact column, such as a given temperature
	Texts     []string          `store:"texts"`  // nil except in a column of words, whose values are NaN
	Dimension units.Dimension   `store:"dimension"`
	ByRow     []units.Dimension `store:"-"` // in place of that, if the rows are of different quantities
	Unit      string            `store:"-"` // as in a [Quantity]
}

// Plot describes a figure. Points with a NaN coordinate are left out.
type Plot struct {
	Name                   string // the files are Name + ".svg" and Name + ".png"
	Title, Caption         string
	XLabel, YLabel         string
	XDimension, YDimension units.Dimension
	LogX, LogY             bool
	Series                 []Series
	Regions                []Region
}

// Region is a name that is written at a place in a plot.
type Region struct {
	Name string
	X, Y float64
}

// Style says how a series is drawn.
type Style int

// The styles of a series.
const (
	Points Style = iota // markers with error bars
	Line                // a solid line, with YError as a band
	Dashed              // a guide, such as a target or a fit
)

// Series is one set of points in a plot.
type Series struct {
	Label          string // empty for no legend entry
	Style          Style
	Color          int // series with the same number share a color
	X, Y           []float64
	XError, YError []float64 // nil for none
}

// Array is raw data for results.h5, such as a histogram.
type Array struct {
	Path       string // below /data, such as "transitions/up"
	Meaning    string
	Shape      []int // nil for a vector; otherwise Values is row-major
	Values     []float64
	Dimensions []units.Dimension // by column, or one for all, or nil for pure numbers
}

// Fact is one line of a run's provenance, such as the kernel path.
type Fact struct {
	Name, Text string `store:"name,text"`
}

// Findings is what a method makes of its data.
type Findings struct {
	Results  []Quantity
	Tables   []Table
	Plots    []Plot // the most telling first
	Arrays   []Array
	Warnings []string
	Units    units.System // that the numbers are in; zero for those of the methods
}

// Report is everything that goes into an output folder but the checkpoint.
type Report struct {
	Title    string // such as "Liquid–vapor coexistence curve"
	Subtitle string // the model and the system, in a line
	Method   string // a paragraph on how the numbers and errors were obtained
	Status   Status
	Trials   int64
	Seconds  float64
	Job      string // the job, as TOML with every default filled in
	Facts    []Fact
	Findings
}
