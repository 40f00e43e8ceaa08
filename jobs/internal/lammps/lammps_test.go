package lammps

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/binodal/binodal/domain/manybody"
)

const alloy = `UNITS: metal

# the third comment
2 A B
5 0.5 6 1.0 5.0
1 1.0 3.0 fcc
11 12 13 14 15
21 22 23 24 25
26 0 0 0 0
2 2.0 3.0 bcc
31 32 33 34 35
41 42 43 44 45 46
51 52 53 54 55 56
61 62 63 64 65 66
71 72 73 74 75 76
`

// finnisSinclair is alloy with densities between unlike atoms.
func finnisSinclair() string {
	const unlike = "9 9 9 9 9 9\n"
	return strings.NewReplacer("2 2.0", unlike+"2 2.0", "41 ", unlike+"41 ").Replace(alloy)
}

// savings are a file as people and their programs save it.
func savings(t *testing.T, file string) map[string]string {
	t.Helper()
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(file)
	if err != nil {
		t.Fatal(err)
	}
	return map[string]string{
		"as it is":     file,
		"CRLF":         strings.ReplaceAll(file, "\n", "\r\n"),
		"CR":           strings.ReplaceAll(file, "\n", "\r"),
		"BOM":          "\uFEFF" + file,
		"UTF-16":       wide,
		"tabs":         strings.ReplaceAll(file, " ", "\t"),
		"no-break":     strings.ReplaceAll(file, " ", "\u00a0"),
		"comments":     strings.ReplaceAll(file, "\n", " # \xe5\n"),
		"Fortran":      strings.ReplaceAll(file, " 1.0 ", " 0.1D+01 "),
		"no last line": strings.TrimSpace(file),
		"blank lines":  file + "\n \n",
	}
}

func TestSetflGivesEachElementItsOwnTables(t *testing.T) {
	from := func(first float64, n int) (values []float64) {
		for k := range n {
			values = append(values, first+float64(k))
		}
		return values
	}
	atom := func(embedding, density, pair float64) manybody.EmbeddedAtom {
		return manybody.EmbeddedAtom{Embedding: from(embedding, 5), Density: from(density, 6), Pair: from(pair, 6), DensityStep: 0.5, Step: 1, Cutoff: 5}
	}
	want := []Element{{"A", 1, atom(11, 21, 51)}, {"B", 2, atom(31, 41, 71)}}
	for fs, file := range map[bool]string{false: alloy, true: finnisSinclair()} {
		for name, file := range savings(t, file) {
			got, units, err := ReadSetfl("s", []byte(file), fs)
			if d := cmp.Diff(want, got); d != "" || err != nil || units != "metal" {
				t.Errorf("%s, eam/fs %v: %v, units %q\n%s", name, fs, err, units, d)
			}
		}
	}
}

func TestSetflMayHaveWhatLAMMPSPassesOver(t *testing.T) {
	want, _, err := ReadSetfl("s", []byte(alloy), false)
	if err != nil {
		t.Fatal(err)
	}
	for _, change := range [][2]string{
		{"3.0 fcc", "3.0 1"},
		{" 3.0 fcc", ""},
		{" 5.0\n", " 5.0 ! the grids\n"},
		{"26 0 ", "26 0.0E+0.0 "},
		{"11 ", "1.1E+1.0 "},
		{" 76\n", " 76\n0 0\nFitted in 1999 to 3 crystals.\n"},
	} {
		got, _, err := ReadSetfl("s", []byte(strings.Replace(alloy, change[0], change[1], 1)), false)
		if d := cmp.Diff(want, got); d != "" || err != nil {
			t.Errorf("with %q for %q: %v\n%s", change[1], change[0], err, d)
		}
	}
}

// A fault replaces some words of a file, and should get a message.
type fault struct{ old, new, want string }

func (f fault) check(t *testing.T, file string, read func([]byte) error) {
	t.Helper()
	if err := read([]byte(strings.Replace(file, f.old, f.new, 1))); err == nil || !strings.Contains(err.Error(), f.want) {
		t.Errorf("with %q for %q: got %v, want %q", f.new, f.old, err, f.want)
	}
}

func TestMalformedSetflNamesItsLine(t *testing.T) {
	for _, f := range []fault{
		{alloy, "", "s:1: expected the number of elements"},
		{"# the third comment\n", "", "s:4: expected the number of elements"},
		{"2 A B", "3 A B", "s:4: the number of elements is 3, but the line names 2"},
		{"2 A B", "2 A A", "s:4: an element is named twice"},
		{" 5.0\n", "\n", "s:5: expected Nrho"},
		{"5 0.5", "4 0.5", "s:5: Nrho is 4"},
		{"5 0.5", "5 0", "s:5: drho, dr and the cutoff must be above 0"},
		{"1 1.0 3.0 fcc\n11 ", "1.1 ", `s:6: expected the atomic number`},
		{"13 ", "", `s:8: the 5 values of the embedding energy of "A" end in the middle of this line`},
		{"43", "4E+1.5", `s:12: in the density of "B": expected a number`},
		{"43", "4x", `s:12: in the density of "B": expected a number`},
		{" 76\n", "\n", `s:15: the file ends after 5 of the 6 values of the pair energy of "B" and "B"`},
		{" 76\n", " 76\n77\n", "s:16: expected the end of the file"},
		{alloy, finnisSinclair(), "the file has the layout of eam/fs"},
	} {
		f.check(t, alloy, func(data []byte) error {
			_, _, err := ReadSetfl("s", data, false)
			return err
		})
	}
}

// checkPlace fails unless an error starts with a line, or is about the whole file.
func checkPlace(t *testing.T, err error) {
	t.Helper()
	if err != nil && !regexp.MustCompile(`^f(:[1-9][0-9]*: |: not a text file|: cannot decode)`).MatchString(err.Error()) {
		t.Errorf("no line in %q", err)
	}
}

func finite(values ...[]float64) bool {
	return !slices.ContainsFunc(slices.Concat(values...), func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}

func FuzzReadSetfl(f *testing.F) {
	f.Add([]byte(alloy), false)
	f.Add([]byte(finnisSinclair()), true)
	f.Add([]byte("\n\n\n1 A\n5 9 6 1 5\n1 1\n0 -2 -3 -3.5 -4\n9 5 2 1 .3 0\n90 30 1 0 0 0\n"), false)
	f.Fuzz(func(t *testing.T, data []byte, fs bool) {
		elements, _, err := ReadSetfl("f", data, fs)
		checkPlace(t, err)
		for _, e := range elements {
			if min(len(e.Embedding), len(e.Density)) < fewestValues || len(e.Pair) != len(e.Density) || !finite(e.Embedding, e.Density, e.Pair) {
				t.Fatalf("read %+v", e)
			}
			if m, err := manybody.New(e.Interpolate(), 0, 0); err == nil && !finite([]float64{m.Scales().Sigma, m.PairEnergy(m.Scales().Sigma)}) {
				t.Errorf("%+v has the size %v", e, m.Scales().Sigma)
			}
		}
	})
}
