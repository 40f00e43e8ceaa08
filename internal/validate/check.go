package main

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/binodal/binodal/internal/result"
)

// tolerance is in combined standard errors.
const tolerance = 3.5

// A check is one line "# expect NAME = VALUE +- ERROR within LIMIT". The name is
// that of a result, or of a table cell as in table[column=x].name.
type check struct {
	name      string
	want, got result.Estimate
	limit     float64 // on our own error
	converged bool
	trials    float64 // that the run took
}

func parseChecks(job string) ([]check, error) {
	var checks []check
	for line := range strings.Lines(job) {
		if !strings.HasPrefix(line, "# expect") {
			continue
		}
		var c check
		if _, err := fmt.Sscanf(line, "# expect %s = %g +- %g within %g", &c.name, &c.want.Value, &c.want.Error, &c.limit); err != nil {
			return nil, fmt.Errorf("%q: %w", line, err)
		}
		checks = append(checks, c)
	}
	if len(checks) == 0 {
		return nil, errors.New("it expects nothing")
	}
	return checks, nil
}

// lookUp reads the value from the files that a user would read. One that is not
// there is missing, which is no error.
func (c *check) lookUp(folder string) error {
	var run struct {
		Status  result.Status
		Trials  float64
		Results map[string]result.Estimate
	}
	data, err := os.ReadFile(filepath.Join(folder, "result.json"))
	if err != nil {
		return err
	}
	if err := json.Unmarshal(data, &run); err != nil {
		return err
	}
	c.got, c.converged, c.trials = result.Missing(), run.Status == result.Converged, run.Trials
	if cell := regexp.MustCompile(`^(\w+)\[(\w+)=(\S+)\]\.(\w+)$`).FindStringSubmatch(c.name); cell != nil {
		return c.lookUpCell(filepath.Join(folder, cell[1]+".csv"), cell[2], cell[3], cell[4])
	}
	if got, ok := run.Results[c.name]; ok {
		c.got = got
	}
	return nil
}

func (c *check) lookUpCell(path, key, wanted, column string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	if err != nil {
		return err
	}
	for _, row := range rows[1:] {
		at := func(name string) float64 {
			if k := slices.Index(rows[0], name); k >= 0 {
				return number(row[k])
			}
			return math.NaN()
		}
		if at(key) == number(wanted) {
			c.got = result.Estimate{Value: at(column), Error: at(column + "_error")}
		}
	}
	return nil
}

func number(text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

func (c *check) distance() float64 {
	return (c.got.Value - c.want.Value) / math.Hypot(c.got.Error, c.want.Error)
}

func (c *check) holds() bool {
	return c.converged && c.got.Error > 0 && c.got.Error <= c.limit && math.Abs(c.distance()) <= tolerance
}

// row is a line of the table.
func (c *check) row(example string) string {
	return fmt.Sprintf("| %s | `%s` | %v | %v | %+.1f | %s |\n", example, c.name, c.got, c.want, c.distance(), verdict(c.holds()))
}

func verdict(holds bool) string {
	if holds {
		return "yes"
	}
	return "**no**"
}
