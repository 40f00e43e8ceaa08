package jobs

import (
	"flag"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/io/checkpoint"
)

var updateSchema = flag.Bool("update-schema", false, "rewrite testdata/schema.txt")

func TestTheSchemaIsTheOneListed(t *testing.T) {
	const listing = "testdata/schema.txt"
	schema, err := checkpoint.Schema[state]()
	if err != nil {
		t.Fatal(err)
	}
	if *updateSchema {
		writeFile(t, listing, schema)
	}
	if diff := cmp.Diff(readFile(t, listing), schema); diff != "" {
		t.Errorf("what a checkpoint holds has changed. Names may be added, with -update-schema; any other change breaks users' files:\n%s", diff)
	}
}
