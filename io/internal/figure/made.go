package figure

import (
	"bytes"
	"image/png"
)

// Made reports whether data has the format and the size of our plots.
func Made(data []byte) bool {
	image, err := png.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return bytes.HasPrefix(data, []byte(svgStart()))
	}
	return image.Width == int(pixelsPerPoint*width) && image.Height == int(pixelsPerPoint*height)
}
