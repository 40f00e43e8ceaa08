package plain

import "testing"

func TestFindGoesByTypeInTheOrderOfTheFields(t *testing.T) {
	type part struct{ Counts [2]int }
	state := struct {
		Absent *part
		Parts  []*part
		Last   int
		hidden int
	}{Parts: []*part{{[2]int{1, 2}}, nil, {[2]int{3, 4}}}, Last: 5, hidden: 6}
	found := Find[*int](&state)
	for i, n := range found {
		if *n != i+1 {
			t.Errorf("value %d is %d", i, *n)
		}
	}
	if len(found) != 5 || found[4] != &state.Last {
		t.Errorf("it found %d values, want 5 in place", len(found))
	}
}
