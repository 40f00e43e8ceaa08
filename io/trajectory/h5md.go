package trajectory

import (
	"cmp"
	"math"
	"path"
	"reflect"
	"runtime/debug"
	"slices"

	"github.com/binodal/binodal/internal/atomicfile"
	"github.com/binodal/binodal/io/internal/hdf5"
	"github.com/binodal/binodal/io/xyz"
)

// The time-dependent elements of the file. Each is a group of "step", "time" and "value".
const (
	positionPath    = "/particles/all/position"
	idPath          = "/particles/all/id"
	speciesPath     = "/particles/all/species"
	diameterPath    = "/particles/all/diameter"
	edgesPath       = "/particles/all/box/edges"
	numberPath      = "/observables/particle_number"
	temperaturePath = "/observables/temperature"
)

const chunkParticles, chunkFrames = 256, 128

// h5md is an open file in the format H5MD 1.1. The particle axis is as long as
// the largest frame, and a slot is empty where its id has the fill value.
type h5md struct {
	dir    *atomicfile.Dir
	name   string // once it is finished
	file   *hdf5.File
	frames int
	slots  []int32 // 0, 1, 2, …

	step, time, position, id, edges, number, temperature *hdf5.Dataset
	species, diameter                                    *hdf5.Dataset // nil until a frame has any
}

func createH5MD(dir *atomicfile.Dir, name string, f *hdf5.File) *h5md {
	f.CreateGroup("/h5md/author")
	f.CreateGroup("/h5md/creator")
	f.SetAttribute("/h5md", "version", hdf5.Numbers([]int32{1, 1}))
	f.SetAttribute("/h5md/author", "name", hdf5.FixedText("unknown"))
	f.SetAttribute("/h5md/creator", "name", hdf5.FixedText("binodal"))
	f.SetAttribute("/h5md/creator", "version", hdf5.FixedText(programVersion()))

	box := path.Dir(edgesPath)
	f.CreateGroup(box)
	f.SetAttribute(box, "dimension", hdf5.Number[int32](3))
	f.SetAttribute(box, "boundary", hdf5.FixedText("periodic", 3))

	series := func(kind reflect.Kind) hdf5.Layout {
		return hdf5.Layout{Kind: kind, Shape: []int{0}, Chunk: []int{chunkFrames}}
	}
	h := &h5md{dir: dir, name: name, file: f}
	h.step = f.CreateDataset(positionPath+"/step", series(reflect.Int64))
	h.time = f.CreateDataset(positionPath+"/time", series(reflect.Float64))
	h.position = f.CreateDataset(positionPath+"/value", hdf5.Layout{
		Kind: reflect.Float64, Shape: []int{0, 0, 3}, Chunk: []int{1, chunkParticles, 3}, Fill: hdf5.Number(math.NaN()),
	})
	h.id = h.createByParticle(idPath, reflect.Int32)
	h.edges = f.CreateDataset(edgesPath+"/value", hdf5.Layout{
		Kind: reflect.Float64, Shape: []int{0, 3, 3}, Chunk: []int{chunkFrames, 3, 3},
	})
	h.number = f.CreateDataset(numberPath+"/value", series(reflect.Int64))
	h.temperature = f.CreateDataset(temperaturePath+"/value", series(reflect.Float64))
	for _, element := range []string{edgesPath, numberPath, temperaturePath} {
		h.shareClock(element)
	}

	// MDAnalysis refuses a file without units, and leaves numbers in these as they are.
	// Given no topology, it looks for the particles under a name of its own.
	f.SetAttribute(positionPath+"/time", "unit", hdf5.Text("ps"))
	f.SetAttribute(positionPath+"/value", "unit", hdf5.Text("Angstrom"))
	f.SetAttribute(edgesPath+"/value", "unit", hdf5.Text("Angstrom"))
	f.Link(path.Dir(positionPath), "/particles/trajectory")
	return h
}

// shareClock gives an element the steps and times of the positions.
func (h *h5md) shareClock(element string) {
	h.file.Link(positionPath+"/step", element+"/step")
	h.file.Link(positionPath+"/time", element+"/time")
}

// createByParticle adds an element with a whole or a real number for each particle.
func (h *h5md) createByParticle(element string, kind reflect.Kind) *hdf5.Dataset {
	layout := hdf5.Layout{Kind: kind, Shape: []int{0, 0}, Chunk: []int{1, chunkParticles}, Fill: hdf5.Number[int32](-1)}
	if kind == reflect.Float64 {
		layout.Fill = hdf5.Number(math.NaN())
	}
	values := h.file.CreateDataset(element+"/value", layout)
	h.shareClock(element)
	return values
}

func openH5MD(dir *atomicfile.Dir, name string, f *hdf5.File, frames int) *h5md {
	elements := f.Members(path.Dir(positionPath))
	optional := func(element string, kind reflect.Kind) *hdf5.Dataset {
		if !slices.Contains(elements, path.Base(element)) {
			return nil
		}
		return f.OpenDataset(element+"/value", kind)
	}
	return &h5md{
		species: optional(speciesPath, reflect.Int32), diameter: optional(diameterPath, reflect.Float64),
		dir: dir, name: name, file: f, frames: frames,
		step:        f.OpenDataset(positionPath+"/step", reflect.Int64),
		time:        f.OpenDataset(positionPath+"/time", reflect.Float64),
		position:    f.OpenDataset(positionPath+"/value", reflect.Float64),
		id:          f.OpenDataset(idPath+"/value", reflect.Int32),
		edges:       f.OpenDataset(edgesPath+"/value", reflect.Float64),
		number:      f.OpenDataset(numberPath+"/value", reflect.Int64),
		temperature: f.OpenDataset(temperaturePath+"/value", reflect.Float64),
	}
}

func programVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return cmp.Or(info.Main.Version, "unknown")
	}
	return "unknown"
}

func (h *h5md) append(f xyz.Frame) error {
	row, n := h.frames, len(f.Positions)
	for len(h.slots) < n {
		h.slots = append(h.slots, int32(len(h.slots)))
	}
	h.step.Write([]int{row}, []int{1}, hdf5.Bytes([]int64{f.Step}))
	h.time.Write([]int{row}, []int{1}, hdf5.Bytes([]float64{float64(f.Step)}))
	h.position.Write([]int{row, 0, 0}, []int{1, n, 3}, hdf5.Bytes(f.Positions))
	h.id.Write([]int{row, 0}, []int{1, n}, hdf5.Bytes(h.slots[:n]))
	h.edges.Write([]int{row, 0, 0}, []int{1, 3, 3}, hdf5.Bytes(f.Cell[:]))
	h.number.Write([]int{row}, []int{1}, hdf5.Bytes([]int64{int64(n)}))
	h.temperature.Write([]int{row}, []int{1}, hdf5.Bytes([]float64{f.Temperature}))
	h.appendLabels(&f)
	h.frames++
	return h.err()
}

func (h *h5md) appendLabels(f *xyz.Frame) {
	if len(f.Types) > 0 && h.species == nil {
		h.species = h.createByParticle(speciesPath, reflect.Int32)
	}
	if len(f.Diameters) > 0 && h.diameter == nil {
		h.diameter = h.createByParticle(diameterPath, reflect.Float64)
	}
	if h.species != nil {
		h.species.Write([]int{h.frames, 0}, []int{1, len(f.Types)}, hdf5.Bytes(f.Types))
	}
	if h.diameter != nil {
		h.diameter.Write([]int{h.frames, 0}, []int{1, len(f.Diameters)}, hdf5.Bytes(f.Diameters))
	}
}

func (h *h5md) err() error { return h.dir.Explain(h.name, h.file.Err()) }

func (h *h5md) close() error {
	for _, dataset := range []*hdf5.Dataset{h.step, h.time, h.position, h.id, h.edges, h.number, h.temperature, h.species, h.diameter} {
		if dataset != nil {
			dataset.Close()
		}
	}
	return h.file.Close()
}
