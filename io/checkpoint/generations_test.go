package checkpoint

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/binodal/binodal/internal/atomicfile"
)

// counter is a state in which a mixture of two generations would show.
type counter struct {
	Step   int   `store:"step"`
	Copies []int `store:"copies"`
}

func save[T any](path string, state *T) error {
	dir, err := atomicfile.OpenDir(path)
	if err != nil {
		return err
	}
	return errors.Join(Save(dir, state), dir.Close())
}

func saveStep(dir string, step, size int) error {
	return save(dir, &counter{step, slices.Repeat([]int{step}, size)})
}

func loadStep(t *testing.T, path string) (step int, note string) {
	t.Helper()
	var state counter
	note, err := Load(path, &state)
	must(t, err)
	if len(state.Copies) == 0 || slices.Min(state.Copies) != state.Step || slices.Max(state.Copies) != state.Step {
		t.Fatalf("step %d is torn", state.Step)
	}
	return state.Step, note
}

func wantStep(t *testing.T, path string, want int, fallback bool) {
	t.Helper()
	if step, note := loadStep(t, path); step != want || (note != "") != fallback {
		t.Fatalf("%s gave step %d and note %q, want step %d", path, step, note, want)
	}
}

// twoGenerations saves steps 1 and 2.
func twoGenerations(t *testing.T) (dir, current, previous string) {
	dir = t.TempDir()
	must(t, saveStep(dir, 1, 3))
	must(t, saveStep(dir, 2, 3))
	return dir, filepath.Join(dir, currentName), filepath.Join(dir, previousName)
}

func wantFiles(t *testing.T, dir string, want ...string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	if !slices.EqualFunc(entries, want, func(e os.DirEntry, name string) bool { return e.Name() == name }) {
		t.Errorf("the folder holds %v, want %v", entries, want)
	}
}

func TestGenerations(t *testing.T) {
	dir, current, previous := twoGenerations(t)
	wantStep(t, dir, 2, false)
	wantStep(t, current, 2, false)
	wantStep(t, previous, 1, false)

	must(t, os.Remove(current))
	wantStep(t, current, 1, true)
	_, note := loadStep(t, dir)
	wantText(t, note, current+" is missing", previous)

	must(t, os.Remove(previous))
	wantFiles(t, dir)
	for _, path := range []string{dir, current, filepath.Join(dir, "absent")} {
		if _, err := Load(path, new(counter)); !errors.Is(err, ErrNone) {
			t.Errorf("%s gave %v, want ErrNone", path, err)
		}
	}
}

func TestEveryDamagedByteAndTruncationIsNoticed(t *testing.T) {
	dir, current, _ := twoGenerations(t)
	good, err := os.ReadFile(current)
	must(t, err)
	file, err := os.OpenFile(current, os.O_WRONLY, 0)
	must(t, err)
	folder, err := atomicfile.OpenDir(dir)
	must(t, err)
	set := func(i int, b byte) {
		_, err := file.WriteAt([]byte{b}, int64(i))
		must(t, err)
	}
	damaged := func(how string, i int) {
		if err := verify(folder, currentName); err == nil || errors.Is(err, errNewer) {
			t.Fatalf("%s at byte %d gave %v", how, i, err)
		}
		if i%97 == 0 {
			wantStep(t, dir, 1, true)
		}
	}
	for i, b := range good {
		for _, flip := range []byte{0x01, 0x02, 0x20} {
			set(i, b^flip)
			damaged("a flip", i)
		}
		set(i, b)
	}
	wantStep(t, dir, 2, false)
	for i := range slices.Backward(good) {
		must(t, file.Truncate(int64(i)))
		damaged("a cut", i)
	}
	must(t, errors.Join(file.Close(), folder.Close()))
}

func TestDamagedFileIsNotKeptAsPrevious(t *testing.T) {
	dir, current, previous := twoGenerations(t)
	must(t, os.Truncate(current, 700))
	must(t, saveStep(dir, 3, 3))
	wantStep(t, current, 3, false)
	wantStep(t, previous, 1, false)
}

func TestWhatIsNoCheckpointIsSetAside(t *testing.T) {
	dir, current, previous := twoGenerations(t)
	must(t, os.WriteFile(previous, []byte("mine"), 0o600))
	must(t, saveStep(dir, 3, 3))
	wantStep(t, current, 3, false)
	wantStep(t, previous, 2, false)
	wantFiles(t, dir, currentName, previousName, "checkpoint.previous.kept.h5")
}

func TestNoUsableGenerationIsNotErrNone(t *testing.T) {
	dir, current, previous := twoGenerations(t)
	check := func(parts ...string) {
		t.Helper()
		_, err := Load(dir, new(counter))
		wantError(t, err, parts...)
		if errors.Is(err, ErrNone) {
			t.Errorf("%v is ErrNone", err)
		}
	}
	must(t, os.Truncate(current, 700))
	must(t, os.Truncate(previous, 0))
	check(current+" is damaged", previous+" is damaged", "--force")
	must(t, os.Remove(current))
	check(current+" is missing", previous+" is damaged")
}

func TestNewerFormatIsRefused(t *testing.T) {
	dir, current, _ := twoGenerations(t)
	future := []byte("content that this version cannot know")
	must(t, os.WriteFile(current, append(seal(newestFormat+1, future), future...), 0o600))
	_, err := Load(dir, new(counter))
	wantError(t, err, current, fmt.Sprint("format ", newestFormat+1), fmt.Sprint("format ", newestFormat), "newer binodal")
	wantError(t, saveStep(dir, 3, 3), "newer binodal")
}

func TestOtherFilesAreNamedAsSuch(t *testing.T) {
	dir, current, _ := twoGenerations(t)
	sealed, err := os.ReadFile(current)
	must(t, err)
	for name, data := range map[string][]byte{"results.h5": sealed[sealSize:], "job.toml": []byte("[model]\n")} {
		path := filepath.Join(dir, name)
		must(t, os.WriteFile(path, data, 0o600))
		_, err := Load(path, new(counter))
		wantError(t, err, path, "not a binodal checkpoint", currentName)
	}
}

func TestFailedSaveKeepsBothGenerations(t *testing.T) {
	dir, current, previous := twoGenerations(t)
	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: limit.Max}))
	err := saveStep(dir, 3, 1<<18)
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))

	wantError(t, err, current, "file too large")
	wantStep(t, current, 2, false)
	wantStep(t, previous, 1, false)
	wantFiles(t, dir, currentName, previousName)
}

func TestPreviousIsCopiedWhenItCannotBeLinked(t *testing.T) {
	dir, _, previous := twoGenerations(t)
	must(t, os.MkdirAll(filepath.Join(dir, "."+previousName+".link", "obstacle"), 0o700))
	must(t, saveStep(dir, 3, 3))
	wantStep(t, previous, 2, false)
}

const childFolder = "CHECKPOINT_TEST_FOLDER"

// TestMain can also act as a run that locks a folder and saves until it is killed.
func TestMain(m *testing.M) {
	dir := os.Getenv(childFolder)
	if dir == "" {
		os.Exit(m.Run())
	}
	var state counter
	_, err := Lock(dir)
	if err == nil {
		_, err = Load(dir, &state)
	}
	for err == nil {
		state.Step++
		err = saveStep(dir, state.Step, 1<<14)
		if err == nil {
			fmt.Println(state.Step)
		}
	}
	fmt.Fprintln(os.Stderr, err)
	os.Exit(1)
}

func TestKillAtAnyMoment(t *testing.T) {
	dir, current, previous := twoGenerations(t)
	random := rand.New(rand.NewPCG(1, 2))
	for range 15 {
		child := exec.CommandContext(t.Context(), os.Args[0])
		child.Env, child.Stderr = append(os.Environ(), childFolder+"="+dir), os.Stderr
		pipe, err := child.StdoutPipe()
		must(t, err)
		must(t, child.Start())
		output := bufio.NewReader(pipe)
		var saved int
		_, err = fmt.Fscanln(output, &saved)
		must(t, err)

		_, err = Lock(dir)
		wantError(t, err, fmt.Sprint("process ", child.Process.Pid))
		for range 5 {
			if _, note := loadStep(t, dir); note != "" || !Locked(dir) {
				t.Fatalf("a reader of a live run got the note %q, or no lock", note)
			}
		}
		time.Sleep(time.Duration(random.IntN(5000)) * time.Microsecond)
		must(t, child.Process.Kill())
		for err = nil; err == nil; {
			_, err = fmt.Fscanln(output, &saved)
		}
		_ = child.Wait()

		step, note := loadStep(t, current)
		if before, _ := loadStep(t, previous); note != "" || step < saved || before < step-1 || Locked(dir) {
			t.Fatalf("after saving %d: steps %d and %d, note %q, locked %v", saved, before, step, note, Locked(dir))
		}
	}
	guard, err := Lock(dir)
	must(t, err)
	must(t, saveStep(dir, 1, 1))
	must(t, guard.Release())
	wantFiles(t, dir, currentName, previousName)
}

func TestSealIsFixed(t *testing.T) {
	want := "binodal checkpoint\nformat 1\nbytes 4\ncrc32c d096c690\n"
	if got := bytes.TrimRight(seal(1, []byte("data")), "\x00"); string(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
