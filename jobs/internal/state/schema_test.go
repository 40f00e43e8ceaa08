package state

import (
	"errors"
	"flag"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/io/checkpoint"
)

var updateSchema = flag.Bool("update-schema", false, "rewrite schema.txt")

func TestTheSchemaIsTheOneListed(t *testing.T) {
	const listing = "schema.txt"
	schema, err := checkpoint.Schema[State]()
	if err != nil {
		t.Fatal(err)
	}
	if *updateSchema {
		err = os.WriteFile(listing, []byte(schema), 0o666)
	}
	listed, unreadable := os.ReadFile(listing)
	if err := errors.Join(err, unreadable); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(string(listed), schema); diff != "" {
		t.Errorf("what a checkpoint holds has changed. Names may be added, with -update-schema; any other change needs an upgrade:\n%s", diff)
	}
}
