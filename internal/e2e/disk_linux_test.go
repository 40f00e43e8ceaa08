package e2e

import (
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/binodal/binodal/internal/e2e/rig"
)

const current, previous = "checkpoint.h5", "checkpoint.previous.h5"

// Each case harms a copy of one run. Where that can go on, it must end as if
// nothing had happened.
func TestDiskTrouble(t *testing.T) {
	t.Parallel()
	const trials = 400_000
	base, want := finished(t, canonical, trials/4), finished(t, canonical, trials)
	rig.Binodal(t, "resume", base, rig.Budget(trials/2)) // now both generations hold work
	resume := func(dir string) []string { return args("resume", dir, rig.Budget(trials)) }
	test := func(name string, harm func(t *testing.T, dir string)) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			harm(t, copyOf(t, base))
		})
	}
	recovers := func(t *testing.T, dir string, says ...string) {
		t.Helper()
		direct.Run(t, 0, resume(dir), append(says, "Continuing")...)
		rig.Identical(t, want, dir)
	}
	// refused checks that a resume fails with one message, and changes neither generation.
	refused := func(t *testing.T, launch rig.Launch, dir, cause string) {
		t.Helper()
		before := rig.Read(t, dir, current) + rig.Read(t, dir, previous)
		wantOneMessage(t, launch.Run(t, failed, resume(dir)), cause)
		if rig.Read(t, dir, current)+rig.Read(t, dir, previous) != before {
			t.Error("a checkpoint has changed")
		}
	}

	test("one bit flipped", func(t *testing.T, dir string) {
		flipBit(t, dir, current)
		recovers(t, dir, current+" is damaged", previous)
	})
	test("cut short", func(t *testing.T, dir string) {
		rig.Must(t, os.Truncate(filepath.Join(dir, current), 4096))
		recovers(t, dir, current+" is damaged", previous)
	})
	test("both damaged", func(t *testing.T, dir string) {
		flipBit(t, dir, current)
		flipBit(t, dir, previous)
		refused(t, direct, dir, "--force")
		direct.Run(t, failed, args("run", canonical, "-o", dir), "damaged")
	})
	test("both deleted", func(t *testing.T, dir string) {
		rig.Must(t, os.Remove(filepath.Join(dir, current)))
		rig.Must(t, os.Remove(filepath.Join(dir, previous)))
		direct.Run(t, badInput, args("run", canonical, "-o", dir), "no checkpoint", "--force")
	})
	test("newer format", func(t *testing.T, dir string) {
		// The layout is that in docs/files.md.
		content := rig.Read(t, dir, current)[512:]
		sum := crc32.Checksum([]byte("format 99\n"+content), crc32.MakeTable(crc32.Castagnoli))
		seal := fmt.Sprintf("binodal checkpoint\nformat 99\nbytes %d\ncrc32c %x\n", len(content), sum)
		rig.Write(t, seal+strings.Repeat("\x00", 512-len(seal))+content, dir, current)
		refused(t, direct, dir, "has checkpoint format 99")
	})
	test("limit on file size", func(t *testing.T, dir string) {
		refused(t, rig.Launch{Before: "ulimit -f 16"}, dir, "file too large")
		recovers(t, dir)
	})
	test("unwritable folder", func(t *testing.T, dir string) {
		launch := direct
		if os.Geteuid() == 0 { // permissions bind root only without this capability
			launch.Before = `set -- setpriv --bounding-set=-dac_override "$@"`
		}
		rig.Must(t, os.Chmod(dir, 0o555))
		t.Cleanup(func() { _ = os.Chmod(dir, 0o755) })
		refused(t, launch, dir, "permission denied")
		rig.Must(t, os.Chmod(dir, 0o755))
		recovers(t, dir)
	})
	test("full disk", func(t *testing.T, _ string) {
		const size = 4 << 20
		disk := t.TempDir()
		if err := syscall.Mount("tmpfs", disk, "tmpfs", 0, fmt.Sprint("size=", size)); err != nil {
			t.Skipf("cannot mount a small disk: %v", err)
		}
		t.Cleanup(func() { rig.Must(t, syscall.Unmount(disk, 0)) })
		dir := filepath.Join(disk, "run")
		rig.Must(t, os.CopyFS(dir, os.DirFS(base)))

		// There is room for the lock and the status, and not for a checkpoint.
		var space syscall.Statfs_t
		rig.Must(t, syscall.Statfs(disk, &space))
		ballast := rig.Write(t, string(make([]byte, (int64(space.Bavail)-4)*space.Bsize)), disk, "ballast")
		refused(t, direct, dir, current+": no space left")
		rig.Must(t, os.Remove(ballast))
		recovers(t, dir)
	})
}

func flipBit(t *testing.T, path ...string) {
	data := []byte(rig.Read(t, path...))
	data[len(data)/2] ^= 1
	rig.Write(t, string(data), path...)
}
