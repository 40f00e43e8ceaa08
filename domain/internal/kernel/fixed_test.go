package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

const unit = 4.0 / (1 << 32)

func randomSlots(random *rand.Rand, n, entries int) ([]Slot, []uint32) {
	slots, list := make([]Slot, n), make([]uint32, entries+Padding)
	for i := range slots {
		slots[i] = Slot{random.Uint32(), random.Uint32(), random.Uint32()}
	}
	for k := range list {
		list[k] = SlotSize * random.Uint32N(uint32(n))
	}
	return slots, list[:entries]
}

func TestEveryPathListsTheSameBits(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for n := 1; n < 70; n++ {
		q := &Listing{Metric: [6]float32{unit, 0.2 * unit, -0.3 * unit, 1.1 * unit, 0.1 * unit, 0.9 * unit}, Core2: 3}
		q.Slots, q.List = randomSlots(random, 50, n)
		q.Points = [2]Slot{q.Slots[0], {random.Uint32(), random.Uint32(), random.Uint32()}}
		run := func(p Path) string {
			q.Out = [2][]float32{make([]float32, n+Padding), make([]float32, n+Padding)}
			first, second := p.List(q)
			return fmt.Sprint(first, second, q.Out[0][:n], q.Out[1][:n])
		}
		for path := AVX2; path <= Best(); path++ {
			if got, want := run(path), run(Scalar); got != want {
				t.Fatalf("path %d gives %s; plain Go gives %s", path, got, want)
			}
		}
	}
}

func TestEveryPathTranslatesTheSameBits(t *testing.T) {
	const n, rows, trials = 60, 2001, 300
	run := func(p Path, sign int) (*Translating, int) {
		random := rand.New(rand.NewPCG(4, 4))
		q := &Translating{
			Metric: [2][3]float32{{unit, 1.1 * unit, 0.9 * unit}, {0.4 * unit, 0.5 * unit, 0.6 * unit}}, Core2: 0.8,
			Step: [4]float32{2e4, 3e4, 4e4}, Cells: make([]Cell, rows*Columns), Row: rows / 2 * Columns, Sign: sign,
		}
		for crystal := range 2 {
			q.Slots[crystal], q.Lists[crystal] = randomSlots(random, n, n*Shell)
		}
		for i := range q.Cells {
			if i%Columns < Columns-1 {
				q.Cells[i].Odds = random.Int64N(1 << 33)
			}
		}
		draws := make([]uint64, 2*trials)
		for i := range draws {
			draws[i] = random.Uint64()
		}
		return q, p.Translate(q, draws)
	}
	for _, sign := range []int{-1, 1} {
		want, accepted := run(Scalar, sign)
		if accepted < trials/10 || accepted > trials*9/10 {
			t.Errorf("%d of %d trials are accepted, so one outcome is hardly tested", accepted, trials)
		}
		for path := AVX2; path <= Best(); path++ {
			got, count := run(path, sign)
			if count != accepted || got.Row != want.Row || got.Site != want.Site || !slices.Equal(got.Cells, want.Cells) ||
				!slices.Equal(got.Slots[0], want.Slots[0]) || !slices.Equal(got.Slots[1], want.Slots[1]) {
				t.Errorf("path %d accepts %d and ends in row %d; plain Go accepts %d and ends in %d", path, count, got.Row, accepted, want.Row)
			}
		}
	}
}
