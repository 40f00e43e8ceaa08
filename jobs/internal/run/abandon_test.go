package run

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

func TestWorkIsAbandonedOnlyAfterTheGrace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		abandon := abandonAfter(ctx, grace)
		check := func(after time.Duration, want error) {
			t.Helper()
			time.Sleep(after)
			if err := abandon(); !errors.Is(err, want) {
				t.Errorf("got %v, want %v", err, want)
			}
		}
		check(0, nil)
		check(time.Hour, nil)
		cancel()
		check(0, nil)
		check(grace/2, nil)
		check(grace, ErrAbandoned)
	})
}
