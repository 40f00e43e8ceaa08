package kernel

import (
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/sys/cpu"
)

// The generator notes above each kernel the features that its instructions need.
func TestBestChecksEveryFeatureOfTheAssembly(t *testing.T) {
	assembly, err := os.ReadFile("vector_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	kernels := regexp.MustCompile(`// Requires: (.*)\nTEXT ·(\w+)`).FindAllStringSubmatch(string(assembly), -1)
	if want := strings.Count(string(assembly), "\nTEXT "); len(kernels) != want {
		t.Fatalf("%d of %d kernels list their features", len(kernels), want)
	}
	actual := cpu.X86
	defer func() { cpu.X86 = actual }()
	for _, kernel := range kernels {
		path := AVX2
		if strings.HasSuffix(kernel[2], "AVX512") {
			path = AVX512
		}
		for feature := range strings.SplitSeq(strings.Replace(kernel[1], "FMA3", "FMA", 1), ", ") {
			if feature == "SSE" || feature == "CMOV" { // part of amd64
				continue
			}
			haveAllBut(feature)
			if Best() >= path {
				t.Errorf("%s could run without %s", kernel[2], feature)
			}
		}
	}
	haveAllBut("AES")
	if Best() != AVX512 {
		t.Errorf("path %d, on a processor with all that the kernels need", Best())
	}
}

func haveAllBut(feature string) {
	for field, value := range reflect.ValueOf(&cpu.X86).Elem().Fields() {
		if value.Kind() == reflect.Bool {
			value.SetBool(field.Name != "Has"+feature)
		}
	}
}
