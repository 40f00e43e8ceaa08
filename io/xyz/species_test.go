package xyz

import (
	"fmt"
	"strings"
	"testing"
)

// labeled returns a user's file with some columns before the positions.
func labeled(properties string, atoms ...string) []byte {
	file := fmt.Sprintf("%d\n%s Properties=%s:pos:R:3\n", len(atoms), lattice, properties)
	for i, atom := range atoms {
		file += fmt.Sprintf("%s %d 0 0\n", atom, i)
	}
	return []byte(file)
}

// own returns a frame of two atoms, as a run writes it.
func own(f Frame) []byte {
	f.Cell, f.Positions = sampleFrame.Cell, sampleFrame.Positions
	return Append(nil, f)
}

func TestNoColumnOverrulesAnother(t *testing.T) {
	const both = "species:S:1:type:I:1"
	types, radii := []int32{2, 1}, []float32{1, 1}
	for _, test := range []struct {
		species string
		file    []byte
		want    string // the types, or a part of the error
	}{
		{"Ar Kr", labeled(both, "Kr 2", "AR 1"), "[2 1]"},
		{"Ar Kr", labeled("species:S:1", "Kr", "Ar"), "[2 1]"},
		{"Ar Kr", labeled("type:S:1", "Kr", "1"), "[2 1]"},
		{"Ar Kr", labeled("Z:I:1", "36", "18"), "[2 1]"},
		{"Ar Kr", labeled(both, "X 2", "X 1"), "[2 1]"},
		{"A B", labeled(both, "Ar 2", "Ar 1"), "[2 1]"},
		{"A B", labeled(both, "Kr 2", "Ar 1"), "[2 1]"},
		{"A B", labeled("species:S:1:Z:I:1", "B 18", "A 18"), "[2 1]"},

		{"Ar Kr", labeled(both, "Kr 1", "Ar 2"), "a.xyz:3: the atom is Kr by column 1, but Ar by column 2"},
		{"Ar Kr", labeled(both, "Ar 1", "Kr 1"), "a.xyz:4: the atom is Kr by column 1, but Ar"},
		{"Ar Kr", labeled(both, "Ar 1", "Ar 2"), "the atom is Ar by column 1, but Kr"},
		{"Ar Kr", labeled("species:S:1:Z:I:1", "Ar 36"), "the atom is Ar by column 1, but Kr"},
		{"Ar Kr", labeled("species:S:1:element:S:1", "Kr Ar"), "the atom is Kr by column 1, but Ar"},
		{"Ar Kr", labeled(both, "Ar 1", "Xe 2"), `there is no species "Xe"`},
		{"Ar Kr", labeled(both, "Ar 0"), `there is no species "0"`},
		{"A B", labeled(both, "B 1"), "the atom is B by column 1, but A"},
		{"A B", labeled(both, "Ar 1", "Kr 1"), `both "Ar" and "Kr" in column 1 would be the species A`},
		{"A B", labeled("species:S:1", "Ar"), `there is no species "Ar"`},
		{"A B", labeled("mass:R:1", "1"), "there is no species; add"},

		// Our own frames without radii call every atom argon.
		{"Ar Kr", own(Frame{Types: types}), "[2 1]"},
		{"Cu Ni", own(Frame{Types: types}), "[2 1]"},
		{"Ar Big", own(Frame{Types: types, Radii: radii}), "[2 1]"},
		{"Ar Kr", own(Frame{Types: types, Radii: radii, Symbols: []string{"Kr", "Ar"}}), "[2 1]"},
		{"Kr Ar", own(Frame{Types: types, Radii: radii, Symbols: []string{"Kr", "Ar"}}), "the atom is Kr by column 1, but Ar"},
	} {
		frame, err := ParseMixture("a.xyz", test.file, strings.Fields(test.species))
		if got := fmt.Sprint(frame.Types, err); !strings.Contains(got, test.want) {
			t.Errorf("%s in\n%sgives %s, want %s", test.species, test.file, got, test.want)
		}
	}
}

func TestAnElementTakesNoOther(t *testing.T) {
	for _, test := range []struct {
		element string
		file    []byte
		refused bool
	}{
		{"Cu", labeled("species:S:1:type:I:1", "cu 2"), false},
		{"Cu", labeled("species:S:1", "1"), false},
		{"Cu", own(Frame{}), false},
		{"M", labeled("species:S:1", "Cu"), false},
		{"Cu", labeled("species:S:1", "Ar"), true},
		{"Cu", labeled("species:S:1:Z:I:1", "Cu 13"), true},
		{"Cu", own(Frame{Symbols: []string{"Al", "Al"}, Radii: []float32{1, 1}}), true},
	} {
		_, err := Parse("a.xyz", test.file, test.element)
		if (err != nil) != test.refused || err != nil && !strings.Contains(err.Error(), "the model is of Cu") {
			t.Errorf("%s in\n%sgives the error %v", test.element, test.file, err)
		}
	}
}

func TestDiametersAndRadiiMustAgree(t *testing.T) {
	const both = "diameter:R:1:radius:R:1"
	if frame, err := ParsePolydisperse("a.xyz", labeled(both, "1.2345678 0.61728")); err != nil || frame.Diameters[0] != 1.2345678 {
		t.Errorf("got %v and %v", frame.Diameters, err)
	}
	if _, err := ParsePolydisperse("a.xyz", labeled(both, "1.2 1.2")); err == nil || !strings.Contains(err.Error(), "but 2.4 by column 2") {
		t.Errorf("got the error %v", err)
	}
}
