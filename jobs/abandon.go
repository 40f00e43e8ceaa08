package jobs

import (
	"context"
	"errors"
	"time"
)

// ErrAbandoned means that a run was asked to stop during long work that cannot be saved
// halfway, such as placing very many particles. Its last checkpoint, if it has one, stands.
var ErrAbandoned = errors.New("stopped in a step too long to wait for; run the same command again, and it goes on from the last checkpoint, if there is one")

// grace is how long such work may go on after the request to stop.
const grace = 5 * time.Second

// abandonAfter returns a [replica.Host.Abandon] that fails once ctx has been seen to be over for some time.
func abandonAfter(ctx context.Context, wait time.Duration) func() error {
	var deadline time.Time
	return func() error {
		switch {
		case ctx.Err() == nil:
		case deadline.IsZero():
			deadline = time.Now().Add(wait)
		case time.Now().After(deadline):
			return ErrAbandoned
		}
		return nil
	}
}
