package jobs

import (
	"strings"
	"testing"

	"github.com/binodal/binodal/internal/pytest"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/keys"
)

// Python's reader is independent of ours, and knows only TOML 1.0.
func TestPythonReadsTheJobsThatWeWrite(t *testing.T) {
	const awkward = "a\\b \"c\" 'd' #\t\n\x1b\x7f\u0085 σ 😀"
	documents := []string{awkward, ""}
	for _, e := range examples() {
		if strings.Contains(e.text, "\nunits = ") { // its quantities are converted before they are written
			continue
		}
		j := new(keys.Job)
		if err := jobfile.Decode(j, e.name, []byte(e.text), []string{"system.configuration=" + awkward}); err != nil {
			t.Fatal(err)
		}
		documents = append(documents, e.text, jobfile.Format(j))
	}
	var checked strings.Builder
	if err := Check(&checked, "examples/hs-mixture.toml", nil); err != nil {
		t.Fatal(err)
	}
	documents[1] = checked.String()
	pytest.Run(t, `
import sys, tomllib
awkward, checked, *examples = sys.argv[1:]
assert tomllib.loads(checked)["run"]["checkpoint_every"] == "5m"
for given, saved in zip(examples[::2], examples[1::2]):
    given, saved = tomllib.loads(given), tomllib.loads(saved)
    assert saved["system"]["configuration"] == awkward, saved
    assert saved["model"] == given["model"], saved
`, documents...)
}
