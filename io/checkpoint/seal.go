package checkpoint

import (
	"bytes"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"os"
	"strings"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/io/internal/hdf5"
)

// A checkpoint is a seal followed by an HDF5 file. HDF5 readers skip the seal
// as a user block. Its checksum covers the format and all that follows, and is
// verified first, because libhdf5 can crash on damaged input.
//
// Every format must keep this seal: it is how an old program tells a newer
// checkpoint from a damaged one.
const (
	sealSize  = hdf5.UserBlock
	sealTitle = "binodal checkpoint\n"
	sealText  = sealTitle + "format %d\nbytes %d\ncrc32c %x\n"

	hdf5Signature = "\x89HDF\r\n\x1a\n"
)

var errNewer = errors.New("use a newer binodal")

func seal(format int, image []byte) []byte {
	sum := newChecksum(format)
	sum.Write(image)
	return sealOf(format, int64(len(image)), sum.Sum32())
}

func sealOf(format int, size int64, sum uint32) []byte {
	block := make([]byte, sealSize)
	copy(block, fmt.Sprintf(sealText, format, size, sum))
	return block
}

func newChecksum(format int) hash.Hash32 {
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	fmt.Fprintf(sum, "format %d\n", format)
	return sum
}

// hasTitle reports whether a file starts as a checkpoint does, for as long as it lasts.
func hasTitle(dir *atomicfile.Dir, name string) bool {
	start, err := dir.Read(name, int64(len(sealTitle)))
	return err == nil && strings.HasPrefix(sealTitle, string(start))
}

// verify checks a checkpoint, in little memory.
func verify(dir *atomicfile.Dir, name string) error {
	file, err := dir.Open(name, os.O_RDONLY)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	return unseal(file, func(content io.Reader, _ int, _ int64) error {
		_, err := io.Copy(io.Discard, content)
		return err
	})
}

// unseal hands the HDF5 part of a checkpoint to consume, which must read it all
// and may trust it only if unseal succeeds.
func unseal(file *os.File, consume func(content io.Reader, format int, size int64) error) error {
	path := file.Name()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	block := make([]byte, min(sealSize, info.Size()))
	if _, err := io.ReadFull(file, block); err != nil {
		return err
	}
	format, size, err := parseSeal(block)
	if err != nil {
		return fmt.Errorf("%s %w", path, err)
	}
	if info.Size()-sealSize != size {
		return fmt.Errorf("%s is damaged: it has %d bytes instead of %d", path, info.Size(), size+sealSize)
	}

	sum := newChecksum(format)
	switch err := consume(io.TeeReader(file, sum), format, size); {
	case err != nil:
		return fmt.Errorf("%s cannot be read: %w", path, err)
	case !bytes.Equal(block, sealOf(format, size, sum.Sum32())):
		return fmt.Errorf("%s is damaged: its checksum does not match", path)
	case format > newestFormat:
		return fmt.Errorf("%s has checkpoint format %d, and this program reads up to format %d: %w", path, format, newestFormat, errNewer)
	}
	return nil
}

// parseSeal's errors continue a sentence that starts with the file's name.
func parseSeal(block []byte) (format int, size int64, err error) {
	var sum uint32
	switch {
	case bytes.HasPrefix(block, []byte(hdf5Signature)):
		return 0, 0, errors.New("is an HDF5 file but not a binodal checkpoint")
	case len(block) == 0:
		return 0, 0, errors.New("is damaged: it is empty")
	case !bytes.HasPrefix(block, []byte(sealTitle)):
		return 0, 0, errors.New("is not a binodal checkpoint, or its start is damaged")
	}
	if _, err := fmt.Sscanf(string(block), sealText, &format, &size, &sum); err != nil || size <= 0 {
		return 0, 0, errors.New("is damaged: its header cannot be read")
	}
	return format, size, nil
}
