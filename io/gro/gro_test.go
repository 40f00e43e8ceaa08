package gro

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/binodal/binodal/io/xyz"
)

// The numbers of the second atom touch, as do its name and its number.
const sample = `Tilted, t= 0.0
    2
    1SOL     OW    1   0.126   1.624   1.679  0.1227 -0.0580  0.0434
    1SOL    HW110002-100.190-101.661   1.747  0.8085  0.3191 -0.7791
   2.0 3.0 4.0 0 0 0.5 0 0.6 0.7
`

func TestParse(t *testing.T) {
	want := xyz.Frame{
		Cell: [3][3]float64{{20, 0, 0}, {5, 30, 0}, {6, 7, 40}}, Symbols: []string{"OW", "HW1"},
		Positions: [][3]float64{{1.26, 16.24, 16.79}, {-1001.9, -1016.61, 17.47}},
	}
	wider := strings.NewReplacer("   0.126   1.624   1.679", "   0.12600   1.62400   1.67900").Replace(sample)
	for _, file := range []string{sample, wider, "\uFEFF" + strings.ReplaceAll(sample, "\n", "\r\n") + "\r\n", "\n0\n1 1 1\n" + sample} {
		got, err := Parse("a.gro", []byte(file))
		if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-12, 0)); err != nil || diff != "" {
			t.Errorf("%q gave the error %v, and\n%s", file, err, diff)
		}
	}
}

func TestFaultsHaveTheirLine(t *testing.T) {
	for words, file := range map[string]string{
		"a.gro:1: expected a title":           "",
		"a.gro:2: expected the number":        strings.Replace(sample, "    2\n", "two\n", 1),
		"a.gro:5: the file ends":              strings.Replace(sample, "    2\n", "9000000000\n", 1),
		"a.gro:4: expected the box":           strings.Replace(sample, "    2\n", "1\n", 1),
		"a.gro:3: expected three coordinates": strings.Replace(sample, "   1.679  0.1227 -0.0580  0.0434", "", 1),
		"a.gro:5: the box has no volume":      strings.Replace(sample, "3.0", "0.0", 1),
	} {
		if _, err := Parse("a.gro", []byte(file)); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got the error %v, want %q", err, words)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Fuzz(func(t *testing.T, data []byte) {
		if frame, err := Parse("a.gro", data); err == nil && len(frame.Symbols) != len(frame.Positions) {
			t.Errorf("there are %d names for %d atoms", len(frame.Symbols), len(frame.Positions))
		}
	})
}
