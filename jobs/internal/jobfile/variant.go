package jobfile

// A variant is a copy of a job with one more option, such as one size of a series.

// Lend gives an option of a variant a value on behalf of another key, which its
// errors then name.
func Lend[T, U Value](to *Option[T], value T, by *Option[U]) {
	*to = Option[T]{record{key: by.key, source: given, from: by.from, measure: measure{system: by.measure.system}}, value}
}

// Adopt notes in a job how its variants were read. A default on which they
// differ becomes automatic, so that [Format] leaves each to find its own again.
func Adopt[T any](job *T, variants []*T) {
	var all [][]field
	for _, variant := range variants {
		all = append(all, fieldsOf(variant))
	}
	for i, f := range fieldsOf(job) {
		own, first := f.option.state(), all[0][i]
		if first.option.state().key != own.key { // it was lent
			continue
		}
		f.option.copy(first.option)
		for _, fields := range all[1:] {
			if fields[i].effective() != first.effective() {
				own.source = automatic
			}
		}
	}
}

func (o *Option[T]) copy(from option) { *o = *from.(*Option[T]) }
