package lammps

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/domain/pair"
)

const tables = `# DATE: 2020-01-01 UNITS: metal
# a comment

PLAIN
N 3

1 0.0 9 0
2 1.5 2 0
3 1.75 -1 0

EVEN # in r
N 3 R 1 2 FPRIME 0 0

1 1.0 3 0
2 1.5 2 0
3 2.0 1 0

SQUARES
N 3 RSQ 1 7

1 1.0 6 0
2 5.001 5 0
3 7.0 4 0
`

// readAll fails if any section has a fault.
func readAll(path string, data []byte) (sections []Section, units string, err error) {
	entries, units, err := ReadTables(path, data)
	for _, e := range entries {
		sections, err = append(sections, e.Section), cmp.Or(err, e.Fault)
	}
	return sections, units, err
}

func TestTablesOfEveryStyleAreRead(t *testing.T) {
	want := []Section{
		{"PLAIN", []float64{1.5, 1.75}, []float64{2, -1}},
		{"EVEN", []float64{1, 1.5, 2}, []float64{3, 2, 1}},
		{"SQUARES", []float64{1, 5, 7}, []float64{6, 5, 4}},
	}
	files := savings(t, tables)
	files["written twice"] = tables + tables
	files["more columns"] = regexp.MustCompile(`(?m)^[1-3] .*`).ReplaceAllString(tables, "$0 1.5 i")
	for name, file := range files {
		got, units, err := readAll("t", []byte(file))
		if d := gocmp.Diff(want, got); d != "" || err != nil || units != "metal" {
			t.Errorf("%s: %v, units %q\n%s", name, err, units, d)
		}
	}
}

func TestMalformedTablesNameTheirLine(t *testing.T) {
	for _, f := range []fault{
		{tables, "", "t:1: expected the keyword"},
		{"PLAIN\n", "", "t:4: expected the keyword"},
		{"N 3\n", "", `t:6: expected a line such as "N 1000"`},
		{"N 3\n", "N 2\n", `t:9: the section "PLAIN" has more rows`},
		{"N 3\n", "N 4\n", "t:11: expected row 4 of 4"},
		{"N 3\n", "N 1\n", "t:5: N is 1"},
		{"N 3\n", "N 3 BITMAP 1 2\n", "t:5: a BITMAP table"},
		{"1.5 2 0", "1,5 2 0", `t:8: in row 2 of 3: "1,5" has a decimal comma`},
		{"1.5 2 0", "1.5 nan 0", "t:8: in row 2 of 3: \"nan\" is not a finite number"},
		{"1.5 2 0", "1.5 2", "t:8: expected row 2 of 3"},
		{"1.5 2 0", "1.5 2 000 0", "t:8: row 2 of 3 has 5 numbers, and the rows above have 4"},
		{"1.75", "1.5", "t:9: row 3 of 3 has the distance 1.5, and distances must rise"},
		{"R 1 2", "R 2 1", "t:12: R needs two distances"},
		{"RSQ", "R", "t:22: row 2 of 3 has the distance 5.001, but R in the header puts it at 4"},
		{"SQUARES", "EVEN", `t:18: there is another section "EVEN"`},
		{"3 7.0 4 0\n", "", "t:22: expected row 3 of 3, with an index, a distance, an energy and a force, but the file ends"},
	} {
		f.check(t, tables, func(data []byte) error {
			_, _, err := readAll("t", data)
			return err
		})
	}
}

func TestAFaultySectionSpoilsNoOther(t *testing.T) {
	for want, faulty := range map[string]string{
		"t:2: a BITMAP table":           "BAD\nN 2 BITMAP 1 2\n\n1 2 0 0\n2 1 5 1\n",
		"t:4: in row 1 of 2":            "BAD\nN 2\n\n1 1 nan 0\n2 2 0 0\n",
		"in the header puts it at 3":    "BAD\nN 2 R 1 3\n\n1 1 5 0\n2 2 0 0\n",
		"t:6: there is another section": "BAD\nN 2\n\n1 1 5 0\n2 2 0 0\nBAD\nN 2\n\n1 1 6 0\n2 2 0 0\n",
	} {
		entries, _, err := ReadTables("t", []byte(faulty+tables))
		if err != nil || len(entries) != 4 {
			t.Fatalf("got %+v and %v", entries, err)
		}
		if !strings.Contains(fmt.Sprint(entries[0].Fault), want) || entries[2].Fault != nil || !slices.Equal(entries[2].Energy, []float64{3, 2, 1}) {
			t.Errorf("got %+v, want %q of the first alone", entries, want)
		}
	}
}

func TestExchangedColumnsAreToldFromOddForces(t *testing.T) {
	potentials := map[string]func(r float64) float64{
		"Lennard-Jones": func(r float64) float64 { return 4 * (math.Pow(r, -12) - math.Pow(r, -6)) },
		"Gaussian":      func(r float64) float64 { return math.Exp(-r * r) },
		"Yukawa":        func(r float64) float64 { return math.Exp(-r) / r },
		"Morse":         func(r float64) float64 { return math.Exp(6*(1-r)) - 2*math.Exp(3*(1-r)) },
		"Hertz":         func(r float64) float64 { return math.Pow(max(1-r/2, 0), 2.5) },
	}
	random := rand.New(rand.NewPCG(1, 2))
	for name, test := range map[string]struct {
		row     func(u, f float64) (third, fourth float64)
		refused bool
	}{
		"right":                   {row: func(u, f float64) (float64, float64) { return u, f }},
		"no forces":               {row: func(u, _ float64) (float64, float64) { return u, 0 }},
		"slopes":                  {row: func(u, f float64) (float64, float64) { return u, -f }},
		"forces in another unit":  {row: func(u, f float64) (float64, float64) { return u, f / 23.06 }},
		"rough forces":            {row: func(u, f float64) (float64, float64) { return u, f * (1 + random.NormFloat64()) }},
		"exchanged":               {func(u, f float64) (float64, float64) { return f, u }, true},
		"exchanged, with slopes":  {func(u, f float64) (float64, float64) { return -f, u }, true},
		"exchanged, with a shift": {func(u, f float64) (float64, float64) { return f, u + 0.01 }, true},
	} {
		for potential, u := range potentials {
			for _, rows := range []int{100, 3000} {
				file := fmt.Appendf(nil, "P\nN %d\n\n", rows)
				for k := range rows {
					r := 0.6 + 5*float64(k)/float64(rows)
					third, fourth := test.row(u(r), (u(r-1e-6)-u(r+1e-6))/2e-6)
					file = fmt.Appendf(file, "%d %.6f %.6f %.6f\n", k+1, r, third, fourth)
				}
				_, _, err := readAll("t", file)
				if (err != nil) != test.refused || test.refused && !strings.Contains(err.Error(), "are exchanged") {
					t.Errorf("%s, %d rows, %s: got %v", potential, rows, name, err)
				}
			}
		}
	}
}

func FuzzReadTables(f *testing.F) {
	f.Add([]byte(tables))
	f.Add([]byte("A\nN 10\n1 1 9 0\n2 2 5 0\n3 3 2 0\n4 4 0 0\n5 5 -1 0\n6 6 -2 0\n7 7 -1 0\n8 8 -.5 0\n9 9 -.2 0\n10 10 -.1 0\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		sections, _, err := readAll("f", data)
		checkPlace(t, err)
		if err != nil {
			return
		}
		for _, s := range sections {
			if len(s.R) != len(s.Energy) || len(s.R) == 0 || s.R[0] <= 0 || !slices.IsSorted(s.R) || !finite(s.R, s.Energy) {
				t.Fatalf("read %+v", s)
			}
			cutoff := s.R[len(s.R)-1]
			m, _, err := pair.FromTable(pair.Table{R: s.R, Energy: s.Energy, Warm: 1}, cutoff, pair.Shift, 0)
			if err == nil && !finite([]float64{m.Scales().Sigma, m.PairEnergy(m.Scales().Sigma)}) {
				t.Errorf("%+v has the size %v", s, m.Scales().Sigma)
			}
		}
	})
}
