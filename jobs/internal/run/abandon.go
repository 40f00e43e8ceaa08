package run

import (
	"context"
	"errors"
	"time"
)

// ErrInterrupted ends a run that has saved its work.
var ErrInterrupted = errors.New("interrupted")

// ErrAbandoned ends one that could not.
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
