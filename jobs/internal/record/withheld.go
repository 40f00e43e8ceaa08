package record

import (
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/method"
)

// tensionless is a method whose apparent tension is withheld.
type tensionless struct{ method.Method }

func (m tensionless) Assess(goal result.Precision) result.Assessment {
	a := m.Method.Assess(goal)
	a.Omit(method.ApparentTension)
	return a
}

func (m tensionless) Illustrate(f *result.Findings) {
	m.Method.Illustrate(f)
	f.Omit(method.ApparentTension)
}
