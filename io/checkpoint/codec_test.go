package checkpoint

import (
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/binodal/binodal/internal/pytest"
	"github.com/binodal/binodal/io/internal/hdf5"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q does not mention %q", got, part)
		}
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one that mentions %q", parts)
	}
	wantText(t, err.Error(), parts...)
}

// reload saves one state and loads the file as another type.
func reload[To, From any](t *testing.T, from From) (to To, err error) {
	t.Helper()
	dir := t.TempDir()
	must(t, save(dir, &from))
	_, err = Load(dir, &to)
	return to, err
}

type (
	stage   uint8
	Scalars struct {
		B   bool          `store:"b"`
		I   int           `store:"i"`
		I8  int8          `store:"i8"`
		I16 int16         `store:"i16"`
		I32 int32         `store:"i32"`
		U   uint          `store:"u"`
		U16 uint16        `store:"u16"`
		U32 uint32        `store:"u32"`
		U64 uint64        `store:"u64"`
		F32 float32       `store:"f32"`
		F64 float64       `store:"f64"`
		S   stage         `store:"s"`
		D   time.Duration `store:"d"`
	}
	zoo struct {
		Scalars `store:"scalars"`
		Text    string        `store:"text"`
		Texts   []string      `store:"texts"`
		Bytes   []byte        `store:"bytes"`
		Cell    [2][3]float64 `store:"cell"`
		None    [0]int        `store:"none"`
		Ragged  [][]int16     `store:"ragged"`
		Rows    []Scalars     `store:"rows"`
		Pairs   [][2]*Scalars `store:"pairs"`
		Twice   **[]bool      `store:"twice"`
		Markers []struct{}    `store:"markers"`
		Nested  []*struct {
			Inner []struct {
				Name *string `store:"name"`
			} `store:"inner"`
		} `store:"nested"`
	}
)

func TestAnyStateComesBack(t *testing.T) {
	dir := t.TempDir()
	states := rapid.Make[zoo]()
	var got zoo // each load must also wipe the one before
	for seed := range 60 {
		want := states.Example(seed)
		must(t, save(dir, &want))
		_, err := Load(dir, &got)
		must(t, err)
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatalf("seed %d: %s", seed, diff)
		}
	}
}

func TestBitsAndNilAreKept(t *testing.T) {
	type state struct {
		Reals []float64 `store:"reals"`
		Text  string    `store:"text"`
		Lists [][]int   `store:"lists"`
	}
	want := state{
		Reals: []float64{math.Float64frombits(0x7ff0_0000_0000_0123), math.NaN(), math.Inf(-1), math.Copysign(0, -1), 5e-324},
		Text:  "a\x00\xff",
		Lists: [][]int{nil, {}, {1}, {2}},
	}
	got, err := reload[state](t, want)
	must(t, err)
	_ = append(got.Lists[2], 9) // must not reach the next list
	if string(hdf5.Bytes(got.Reals)) != string(hdf5.Bytes(want.Reals)) || got.Text != want.Text || !reflect.DeepEqual(got.Lists, want.Lists) {
		t.Errorf("got %#v, want %#v", got, want)
	}
}

func TestOnlyExportedDataIsStored(t *testing.T) {
	type base struct {
		Step int `store:"step"`
	}
	type state struct {
		base  `store:"base"`
		cache map[int]int
		Large [bufferSize/8 + 1]int64 `store:"large"`
		Next  *int                    `store:"next"`
	}
	saved := state{base: base{7}, cache: map[int]int{1: 2}, Next: new(3)}
	saved.Large[len(saved.Large)-1] = 5
	got, err := reload[state](t, saved)
	must(t, err)
	saved.cache = nil
	if !reflect.DeepEqual(got, saved) {
		t.Errorf("got step %d and cache %v", got.Step, got.cache)
	}
}

func TestTypesMayOnlyGainFields(t *testing.T) {
	type row struct {
		Count int32 `store:"count"`
	}
	type old struct {
		Rows []row      `store:"rows"`
		Cell [2]float64 `store:"cell"`
	}
	saved := old{Rows: []row{{1}, {2}}, Cell: [2]float64{1, 2}}

	type wideRow struct {
		Added, Count int32 `store:"added,count"`
	}
	got, err := reload[struct {
		Added *int       `store:"added"`
		Rows  []wideRow  `store:"rows"`
		Cell  [2]float64 `store:"cell"`
	}](t, saved)
	must(t, err)
	if got.Added != nil || !cmp.Equal(got.Rows, []wideRow{{0, 1}, {0, 2}}) {
		t.Errorf("got %+v", got)
	}

	dropped, err := reload[struct {
		Rows []row `store:"rows"`
	}](t, saved)
	wantError(t, err, "/state/cell", "version")
	if dropped.Rows != nil {
		t.Error("a failed load changed the state")
	}
	_, err = reload[struct {
		Cell [3]float64 `store:"cell"`
	}](t, saved)
	wantError(t, err, "/state/cell", "shape")
	_, err = reload[struct {
		Cell [2]float32 `store:"cell"`
	}](t, saved)
	wantError(t, err, "/state/cell", "float32")
	_, err = reload[struct {
		Cell []float64 `store:"cell"`
	}](t, saved)
	wantError(t, err, "/state/cell", "[]float64")
	_, err = reload[struct {
		Rows *row       `store:"rows"`
		Cell [2]float64 `store:"cell"`
	}](t, saved)
	wantError(t, err, "/state/rows/lengths")
}

func TestOtherTypesAreRefused(t *testing.T) {
	type chain struct {
		Next *chain `store:"next"`
	}
	dir := t.TempDir()
	wantError(t, save(dir, &struct {
		Rows []struct {
			M map[int]int `store:"m"`
		} `store:"rows"`
	}{}), "/state/rows/values/m", "map[int]int")
	wantError(t, save(dir, &struct {
		Cause error `store:"cause"`
	}{}), "/state/cause", "error")
	wantError(t, save(dir, &chain{}), "contains itself")
	wantError(t, save(dir, &struct {
		Start time.Time `store:"start"`
	}{}), "/state/start", "none of its fields")
	wantError(t, save(dir, &struct {
		PH, Ph int `store:"ph,ph"`
	}{}), "both named ph")
}

type (
	row struct {
		First  int32    `store:"first"`
		Counts []uint32 `store:"counts"`
	}
	block struct {
		Sums []float64 `store:"sums"`
		Rows []row     `store:"rows"`
	}
	run struct {
		Blocks []block `store:"blocks"`
	}
	large struct {
		Runs []*run `store:"runs"`
	}
)

// largeState takes about 3 MB for each run.
func largeState(runs int) *large {
	var state large
	for r := range runs {
		blocks := make([]block, 64)
		for b := range blocks {
			blocks[b] = block{Sums: []float64{float64(r), float64(b)}, Rows: make([]row, 500)}
			for i := range blocks[b].Rows {
				counts := make([]uint32, i%41)
				for j := range counts {
					counts[j] = uint32(r + b*i + j)
				}
				blocks[b].Rows[i] = row{int32(i), counts}
			}
		}
		state.Runs = append(state.Runs, &run{blocks})
	}
	return &state
}

func TestLargeStateIsStoredByColumn(t *testing.T) {
	dir, want := t.TempDir(), largeState(1)
	want.Runs = append(want.Runs, nil)
	must(t, save(dir, want))
	var got large
	_, err := Load(dir, &got)
	must(t, err)
	if !reflect.DeepEqual(&got, want) {
		t.Error("the state changed")
	}
	pytest.Run(t, `
import sys, h5py, numpy as np
from numpy.testing import assert_equal as same
f = h5py.File(sys.argv[1])
same([f.attrs["format"], f.userblock_size], [2, 512])
datasets = []
f.visititems(lambda name, x: datasets.append(name) if isinstance(x, h5py.Dataset) else None)
same(len(datasets), 9)
present = f["state/runs/values/present"]
same([present.dtype, present[:]], [np.dtype(bool), [True, False]])
rows = f["state/runs/values/value/blocks/values/rows/values"]
same(rows["first"][:], np.tile(np.arange(500), 64))
same(rows["counts/lengths"][:], np.tile(np.arange(500) % 41, 64))
same(rows["counts/values"][-7:], 63*499 + np.arange(7))
`, filepath.Join(dir, currentName))
}

func BenchmarkSave(b *testing.B) {
	for name, state := range map[string]*large{"small": {Runs: []*run{{make([]block, 2)}}}, "15MB": largeState(5)} {
		b.Run(name, func(b *testing.B) {
			dir := b.TempDir()
			for b.Loop() {
				must(b, save(dir, state))
			}
		})
	}
}

func BenchmarkLoad(b *testing.B) {
	dir, state := b.TempDir(), largeState(5)
	must(b, save(dir, state))
	for b.Loop() {
		_, err := Load(dir, state)
		must(b, err)
	}
}

func TestOnlyTagsNameWhatIsStored(t *testing.T) {
	type before struct {
		Low, High int `store:"low,high"`
	}
	type after struct {
		Top    int `store:"high"`
		bottom int `store:"low"`
	}
	got, err := reload[after](t, before{1, 2})
	must(t, err)
	if got != (after{2, 1}) {
		t.Errorf("got %+v", got)
	}
	wantError(t, save(t.TempDir(), &struct{ Forgotten int }{}), "Forgotten has no store tag")
}

func TestAnUpgradeReadsRenamedAndRetiredFields(t *testing.T) {
	type oldRow struct {
		Width float64 `store:"width"`
		Tally int     `store:"tally"`
	}
	type halves struct {
		Low, High float64 `store:"low,high"`
	}
	type row struct {
		halves
		Count int `store:"count"`
	}
	type width struct {
		Width float64 `store:"width"`
	}
	dir := t.TempDir()
	guard, err := Lock(dir)
	must(t, err)
	must(t, Save(guard.Dir(), &[]oldRow{{2, 3}, {4, 5}}))
	must(t, guard.Release())

	upgrade := Upgrade[[]row]{From: newestFormat, Finish: func(rows *[]row) { *rows = append(*rows, row{}) }, Differences: Differences{
		Renamed: map[string]string{"tally": "count"},
		Retired: []Retirement{Retire(func(r *row, old *width) { r.halves = halves{-old.Width / 2, old.Width / 2} })},
	}}
	var got []row
	_, err = Load(dir, &got, upgrade)
	must(t, err)
	if want := []row{{halves{-1, 1}, 3}, {halves{-2, 2}, 5}, {}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	upgrade.From-- // which a newer file must not pass through
	_, err = Load(dir, &got, upgrade)
	wantError(t, err, "/state/values/")
}
