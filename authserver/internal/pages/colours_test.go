package pages

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// axe-core judges neither text on the gradient, nor hover colours, nor the edges of fields.
func TestColoursMeetWCAGAA(t *testing.T) {
	const text, outline = 4.5, 3
	light, dark, _ := strings.Cut(string(styleFile), "prefers-color-scheme: dark")
	for scheme, css := range map[string]string{"light": light, "dark": dark} {
		colours := map[string]string{}
		for _, m := range regexp.MustCompile(`--([a-z-]+): #([0-9a-f]{6});`).FindAllStringSubmatch(css, -1) {
			colours[m[1]] = m[2]
		}
		check := func(front string, least float64, backs ...string) {
			for _, back := range backs {
				a, b := luminance(t, colours[front]), luminance(t, colours[back])
				if ratio := (max(a, b) + 0.05) / (min(a, b) + 0.05); ratio < least {
					t.Errorf("%s: %s on %s is %.2f:1, want %v:1", scheme, front, back, ratio, least)
				}
			}
		}
		for _, front := range []string{"text", "muted", "accent"} {
			check(front, text, "page", "glow", "surface", "well", "accent-soft")
		}
		check("on-accent", text, "accent", "accent-hover")
		check("danger", text, "danger-soft")
		check("warning", text, "warning-soft")
		check("edge", outline, "surface")
	}
}

// luminance is WCAG 2's relative luminance of a colour written as rrggbb.
func luminance(t *testing.T, colour string) (sum float64) {
	t.Helper()
	rgb, err := strconv.ParseUint(colour, 16, 24)
	if err != nil {
		t.Fatal(err)
	}
	for i, weight := range []float64{0.0722, 0.7152, 0.2126} {
		if c := float64(rgb>>(8*i)&0xff) / 255; c <= 0.04045 {
			sum += weight * c / 12.92
		} else {
			sum += weight * math.Pow((c+0.055)/1.055, 2.4)
		}
	}
	return sum
}
