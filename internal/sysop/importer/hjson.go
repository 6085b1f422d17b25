package importer

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/hjson/hjson-go/v4"
)

// node is an HJSON value. The zero node stands for one that is missing.
type node struct {
	key    string // within its object
	text   string // of a string, number or boolean
	within []node // of an object or a list
}

func parseHJSON(text string) (node, error) {
	for i, line := range strings.Split(text, "\n") {
		if start := strings.TrimSpace(line); !utf8.ValidString(line) && strings.Contains(line, ":") && start[0] != '#' && start[0] != '/' {
			return node{}, fmt.Errorf("line %d is not UTF-8; save the file as UTF-8", i+1)
		}
	}
	var top hjson.Node
	if err := hjson.UnmarshalWithOptions([]byte(text), &top, hjson.DecoderOptions{UseJSONNumber: true}); err != nil {
		reason, _, _ := strings.Cut(err.Error(), " >>>")
		return node{}, fmt.Errorf("it is not HJSON: %s", printable(reason))
	}
	return nodeOf("", &top), nil
}

func nodeOf(key string, h *hjson.Node) node {
	n := node{key: key}
	if h == nil {
		return n
	}
	switch v := h.Value.(type) {
	case string:
		n.text = strings.ReplaceAll(v, gameDir, "")
	case json.Number:
		n.text = v.String()
	case bool:
		n.text = strconv.FormatBool(v)
	case *hjson.OrderedMap:
		for _, key := range v.Keys {
			n.within = append(n.within, nodeOf(key, h.NK(key)))
		}
	case nil:
	default:
		for i := range h.Len() {
			n.within = append(n.within, nodeOf("", h.NI(i)))
		}
	}
	return n
}

// get follows a path of keys.
func (n node) get(path ...string) node {
	if len(path) == 0 {
		return n
	}
	for _, member := range n.within {
		if member.key == path[0] {
			return member.get(path[1:]...)
		}
	}
	return node{}
}

// merge fills in from other what n lacks.
func (n *node) merge(other node) {
	at := map[string]int{}
	for i, member := range n.within {
		at[member.key] = i
	}
	for _, member := range other.within {
		if i, has := at[member.key]; member.key == "" || n.text != "" {
			return
		} else if has {
			n.within[i].merge(member)
		} else {
			n.within = append(n.within, member)
		}
	}
}
