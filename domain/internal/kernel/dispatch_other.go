//go:build !amd64

package kernel

// Best is the fastest path that this processor runs.
func Best() Path { return Scalar }

// Gather writes the squared distances below q.Range2 to q.Out, in slot order,
// and returns their number, or Overlap as soon as one is below q.Core2.
func (Path) Gather(q *Query) int { return gatherScalar(q) }

// Sum adds up a curve over squared distances, which must be padded.
func (Path) Sum(c *Curve, squares []float32) float32 { return sumScalar(c, squares) }

// Pass returns the sum of a curve over the neighbors, and what Gather would.
func (p Path) Pass(q *Query, c *Curve) (sum float32, found int) { return p.passTwice(q, c) }

// LookUp writes to out the value of a table at each squared distance. Both must be padded.
func (Path) LookUp(t *Table, squares, out []float32) { lookUpScalar(t, squares, out) }

// List writes the squared distances from each point to q.Out, in list order,
// and returns how many of them are below q.Core2. The list must not be empty.
func (Path) List(q *Listing) (first, second int) { return listScalar(q) }

// Translate makes a trial with each two random words, of which there must be some,
// and returns how many it accepted.
func (Path) Translate(q *Translating, draws []uint64) int { return translateScalar(q, draws) }

func (Path) propose(q *Sliding, axis, first int) { proposeScalar(q, axis, first) }
