package wire

import (
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/binodal/binodal/internal/property"
)

type leaf struct {
	Name  string
	Share float32
	Flags [2]bool
}

type tree struct {
	Count  int
	Bits   uint64
	Value  float64
	Points [][3]uint32
	Rows   [][]float64
	Leaves []*leaf
	Last   *leaf
}

// withoutEmpties returns a list as it should arrive.
func withoutEmpties[T any](list []T) []T {
	if len(list) == 0 {
		return nil
	}
	return list
}

func TestPlainDataArriveWhole(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		sent := rapid.Make[tree]().Draw(t, "tree")
		got := decode[tree](encode(sent))
		for i, row := range sent.Rows {
			sent.Rows[i] = withoutEmpties(row)
		}
		sent.Points, sent.Rows, sent.Leaves = withoutEmpties(sent.Points), withoutEmpties(sent.Rows), withoutEmpties(sent.Leaves)
		if !reflect.DeepEqual(got, sent) {
			t.Errorf("it arrives as %+v", got)
		}
	})
	if got := decode[[2]float64](encode([2]float64{math.NaN(), math.Inf(-1)})); !math.IsNaN(got[0]) || !math.IsInf(got[1], -1) {
		t.Errorf("NaN and −Inf arrive as %v", got)
	}
}

func TestCachesStayBehind(t *testing.T) {
	type cached struct {
		State int
		cache func()
	}
	if got := decode[cached](encode(cached{3, func() {}})); got.State != 3 || got.cache != nil {
		t.Errorf("got %+v", got)
	}
}

func TestAMessageOfAnotherTypeIsAFault(t *testing.T) {
	for name, read := range map[string]func(){
		"too long":  func() { decode[int](encode(leaf{})) },
		"too short": func() { decode[tree](encode(1)) },
		"a map":     func() { encode(map[int]int{}) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("there was no panic")
				}
			}()
			read()
		})
	}
}
