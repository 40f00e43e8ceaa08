// Package upgrade reads the checkpoints of older formats. Nothing else knows of those.
package upgrade

import (
	"github.com/binodal/binodal/internal/plain"
	"github.com/binodal/binodal/io/checkpoint"
	"github.com/binodal/binodal/jobs/internal/state"
)

// All lists those of the checkpoint, from the oldest format on.
func All() []checkpoint.Upgrade[state.State] { return []checkpoint.Upgrade[state.State]{fromFormat1()} }

func each[T any](data any, visit func(*T)) {
	for _, found := range plain.Find[*T](data) {
		visit(found)
	}
}
