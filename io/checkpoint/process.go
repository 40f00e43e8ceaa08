package checkpoint

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"
)

// A process is what this host knows of a process ID.
type process struct {
	exists, suspended bool
	birth             string // tells apart processes that were given the same ID; empty if unknown
}

func findProcess(pid int) process {
	// The fields after the name in parentheses; see proc_pid_stat(5).
	const stateField, startField = 0, 19
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	line := string(stat)
	fields := strings.Fields(line[strings.LastIndexByte(line, ')')+1:])
	if len(fields) <= startField {
		return process{exists: !errors.Is(syscall.Kill(pid, 0), syscall.ESRCH)}
	}
	state := fields[stateField]
	return process{exists: state != "Z", suspended: state == "T" || state == "t", birth: fields[startField]}
}
