package checkpoint

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"time"

	"github.com/binodal/binodal/internal/atomicfile"
)

const signatureSize = 512

// signature is the content of a lock file. It is zero if there is none to read.
type signature struct {
	Host  string `json:"host"`
	PID   int    `json:"pid"`
	Since int64  `json:"since"` // tells apart runs that were given the same PID
	Beats int64  `json:"beats"`
	Birth string `json:"birth,omitempty"` // of the process
}

func newSignature(host string) signature {
	pid := os.Getpid()
	return signature{Host: host, PID: pid, Since: time.Now().UnixNano(), Birth: findProcess(pid).birth}
}

// process looks on this host for the process that signed.
func (s signature) process() process {
	p := findProcess(s.PID)
	if s.Birth != "" && p.birth != "" && s.Birth != p.birth {
		return process{}
	}
	return p
}

func (s signature) sameRun(other signature) bool {
	other.Beats = s.Beats
	return s == other
}

// write overwrites the last signature in one call, padded to cover it, and
// sends it to the file server.
func (s signature) write(file *os.File) error {
	text, err := json.Marshal(s)
	if err != nil {
		return err
	}
	if _, err := file.WriteAt(fmt.Appendf(nil, "%-*s\n", signatureSize-1, text), 0); err != nil {
		return err
	}
	return file.Sync()
}

// readSignature opens the file afresh, which makes NFS ask the server.
func readSignature(dir *atomicfile.Dir) signature {
	var s signature
	if text, err := dir.Read(lockName, signatureSize); err != nil || json.Unmarshal(text, &s) != nil {
		return signature{}
	}
	return s
}

// isLockFile tells a signature, or what a crash left of one, from somebody's file of that name.
func isLockFile(dir *atomicfile.Dir) bool {
	text, _ := dir.Read(lockName, signatureSize)
	return readSignature(dir).PID > 0 || len(bytes.Trim(text, "\x00")) == 0
}
