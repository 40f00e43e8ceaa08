package replica

// An interlude is a pause in the trials, at a fixed count of them, for the moves that pass a barrier
// which no ordinary move would. Those are not counted, and no step is tuned on them.

// interludeEvery returns the trials between the walker's interludes, or 0 if it has none.
func (w *Walker) interludeEvery() int64 {
	if w.Moves.Aggregate.Radius == 0 && !w.permutes() {
		return 0
	}
	return int64(max(len(w.Config.Spins), 64))
}

// permutes reports whether the walker holds spins in a field, and has no window on their magnetization.
func (w *Walker) permutes() bool {
	return w.Fields.Magnetic != 0 && (w.Window == nil || w.Window.Axis.Variable == Energy || w.Window.Axis.Variable == Rung)
}

// interlude leaves any window aside. Its moves change nothing that the window weighs.
func (w *Walker) interlude() {
	const aggregations = 16
	permutes, window, changes := w.permutes(), w.Window, w.Counts.Changes
	w.Window = nil
	if permutes {
		w.try(&w.Moves.Permute)
	}
	// The tuned step of a thin gas spans the box, and would never shake a cluster.
	w.shake.Step = w.Moves.Aggregate.Radius / 12
	for i := 0; i < aggregations && w.Moves.Aggregate.Radius > 0; i++ {
		w.try(&w.Moves.Aggregate)
		w.try(&w.shake)
	}
	w.Window, w.Counts.Changes = window, changes
}
