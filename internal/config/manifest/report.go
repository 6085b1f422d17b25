package manifest

import (
	"fmt"
	"slices"
	"strings"

	"lintel/internal/config/jsonfile"
)

// Report is the result of reading one file.
type Report struct {
	File     string            `json:"file"`
	Manifest *Manifest         `json:"manifest,omitempty"` // nil if any problem is an error
	Problems jsonfile.Problems `json:"problems,omitempty"`

	idAt, slugAt jsonfile.Problem
}

// FlagDuplicates returns a copy of reports in which every manifest that shares
// its id or slug with another is an error. Files that were invalid already do
// not count, so that a bad manifest never hides a good one.
func FlagDuplicates(reports []Report) []Report {
	flagged := slices.Clone(reports)
	flag := func(key func(Report) (string, jsonfile.Problem)) {
		holders := map[string][]int{}
		for i, r := range reports {
			if r.Manifest != nil {
				name, _ := key(r)
				holders[name] = append(holders[name], i)
			}
		}
		for name, group := range holders {
			if len(group) == 1 {
				continue
			}
			for _, i := range group {
				other := group[0]
				if other == i {
					other = group[1]
				}
				_, p := key(reports[i])
				p.Message = fmt.Sprintf("%s is also the %s of %s, so neither door is offered; change one, or remove a file",
					jsonfile.Quote(name), p.Field, reports[other].File)
				flagged[i].Manifest = nil
				flagged[i].Problems = append(slices.Clip(flagged[i].Problems), p)
			}
		}
	}
	flag(func(r Report) (string, jsonfile.Problem) { return r.Manifest.ID, r.idAt })
	flag(func(r Report) (string, jsonfile.Problem) { return strings.ToLower(r.Manifest.Slug), r.slugAt })
	return flagged
}
