package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"lintel/internal/account"
	"lintel/internal/board/staff"
	"lintel/internal/board/words"
	"lintel/internal/files/home"
	"lintel/internal/store"
)

// takesText makes all that follows a command's first argument part of the text, also what starts with a dash.
func takesText(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().SetInterspersed(false)
	return cmd
}

// printPosts shows the oldest first, so that the newest is the last on the screen.
func (a *app) printPosts(posts []store.Post, asJSON bool, none string) error {
	posts = slices.Clone(posts)
	slices.Reverse(posts)
	list := listing[store.Post]{
		out: a.out, asJSON: asJSON, header: "NO\tWHEN\tFROM\tTEXT", none: none,
		row: func(p store.Post) []string {
			text := strings.ReplaceAll(p.Text, "\n", "\n\t\t\t")
			if p.Kind == store.Request {
				text = "Somebody asks for this caller's password to be reset: " + text
			}
			return []string{strconv.FormatInt(p.ID, 10) + either(p.Unread, " new", ""), when(p.At), cmp.Or(p.From, "(sysop)"), text}
		},
	}
	return list.print(posts)
}

// showPosts prints a kind of post, as the caller or else the shell sees it.
func (a *app) showPosts(s staff.Actor, kind store.Kind, asJSON bool, none string) (err error) {
	var posts []store.Post
	if a.call == nil {
		posts, err = s.Posts(kind)
	} else {
		posts, err = a.call.Voice().Read(kind)
	}
	if err == nil {
		err = a.printPosts(posts, asJSON, none)
	}
	if err == nil && a.call != nil {
		a.call.Voice().Seen(posts)
	}
	return err
}

func (a *app) wallCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "wall [TEXT]...", Short: "Read the wall of one-liners, or write on it"}
	asJSON, remove := jsonFlag(cmd), cmd.Flags().Int64("delete", 0, "for staff: delete the line with this `number`")
	cmd.RunE = a.withStaff(func(s staff.Actor, args []string) error {
		switch {
		case cmd.Flags().Changed("delete"):
			return a.say(s.DeletePost(*remove, store.Wall), "Deleted.")
		case len(args) == 0, slices.Equal(args, []string{"list"}): // as news and inbox have
			return a.showPosts(s, store.Wall, *asJSON, "Nobody has written on the wall yet.")
		case a.call == nil:
			return errors.New("only a caller can write on the wall; use ssh HOST wall TEXT, or lintel news add")
		}
		return a.say(a.call.Voice().Write(strings.Join(args, " ")), "It is on the wall.")
	})
	return from(account.User).command(takesText(cmd))
}

// speechCommands are a caller's own.
func (a *app) speechCommands() []*cobra.Command {
	tell := &cobra.Command{
		Use: "tell HANDLE TEXT...", Short: "Send a caller a message; write _ for a space in the handle",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) < 2 {
				return errors.New("give a handle and then the message")
			}
			return nil
		},
		RunE: func(_ *cobra.Command, args []string) error {
			outcome, err := a.call.Voice().Tell(args[0], strings.Join(args[1:], " "))
			return a.say(err, "%s", outcome)
		},
	}
	note := &cobra.Command{
		Use: "note TEXT...", Short: "Leave a note for the staff", Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			return a.say(a.call.Voice().Note(strings.Join(args, " ")), "The staff have your note.")
		},
	}
	messages := &cobra.Command{Use: "messages [on|off]", Short: "List your messages, or turn them on or off", ValidArgs: []string{"on", "off"}}
	asJSON := jsonFlag(messages)
	messages.Args = cobra.MatchAll(cobra.MaximumNArgs(1), cobra.OnlyValidArgs)
	messages.RunE = a.withStaff(func(s staff.Actor, args []string) error {
		if len(args) == 0 {
			return a.showPosts(s, store.Message, *asJSON, "You have no messages.")
		}
		return a.say(a.call.Profile().SetMessagesOff(args[0] == "off"), "Messages are %s.", args[0])
	})
	ignore := func(use, short string, ignored bool) *cobra.Command {
		return &cobra.Command{Use: use, Short: short, Args: cobra.MaximumNArgs(1), RunE: func(_ *cobra.Command, args []string) (err error) {
			if len(args) > 0 {
				err = a.call.Voice().SetIgnored(args[0], ignored)
			}
			var handles []string
			for _, other := range a.call.Voice().Ignored() {
				handles = append(handles, other.Handle)
			}
			return a.say(err, "You ignore %s.", cmp.Or(strings.Join(handles, ", "), "nobody"))
		}}
	}
	all := []*cobra.Command{
		takesText(tell), takesText(note), messages, a.bulletinCommand(),
		ignore("ignore [HANDLE]", "Stop seeing a caller's messages and lines on the wall", true), ignore("unignore HANDLE", "See them again", false),
	}
	for _, cmd := range all {
		callers.command(cmd)
	}
	return all
}

func postNumber(text string) (int64, error) {
	id, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		err = fmt.Errorf("%q is not a number from the list", text)
	}
	return id, err
}

func (a *app) newsCommands() *cobra.Command {
	add := &cobra.Command{
		Use: "add [TEXT]...", Short: "Add news, which each caller is shown once; with no text, from standard input",
		RunE: a.withStaff(func(s staff.Actor, args []string) error {
			text := strings.Join(args, " ")
			if a.call == nil && home.IsFile(text) {
				return fmt.Errorf("%s is a file; to add what it says, write lintel news add < %[1]s", text)
			}
			if len(args) == 0 {
				data, err := io.ReadAll(io.LimitReader(a.in, 8*words.MaxNews))
				if err != nil {
					return err
				}
				// A mark at the start says if it was saved as UTF-16.
				if text, _, err = transform.String(unicode.BOMOverride(transform.Nop), string(data)); err != nil {
					return err
				}
			}
			return a.say(s.AddNews(text), "Each caller will be shown it once. `news list` has its number.")
		}),
	}
	list := &cobra.Command{Use: "list", Short: "List the sysop's news", Args: cobra.NoArgs}
	asJSON := jsonFlag(list)
	list.RunE = a.withStaff(func(s staff.Actor, _ []string) error { return a.showPosts(s, store.News, *asJSON, "There is no news.") })
	sysops := from(account.Sysop)
	return group("news", "The sysop's news", sysops.command(takesText(add)), from(account.User).command(list),
		sysops.command(a.removePost("remove NUMBER", "Remove an item of news", store.News)))
}

func (a *app) removePost(use, short string, kinds ...store.Kind) *cobra.Command {
	return &cobra.Command{Use: use, Short: short, Args: cobra.ExactArgs(1), RunE: a.withStaff(func(s staff.Actor, args []string) error {
		id, err := postNumber(args[0])
		if err != nil {
			return err
		}
		return a.say(s.DeletePost(id, kinds...), "Removed.")
	})}
}

func (a *app) inboxCommands() *cobra.Command {
	list := &cobra.Command{Use: "list", Short: "List the notes, and the requests for a new password", Args: cobra.NoArgs}
	asJSON := jsonFlag(list)
	list.RunE = a.withStaff(func(s staff.Actor, _ []string) error {
		posts, err := s.Posts(store.Note, store.Request)
		if err != nil {
			return err
		}
		return a.printPosts(posts, *asJSON, "The inbox is empty.")
	})
	mods := from(account.Mod)
	return group("inbox", "What callers have left for the staff", mods.command(list),
		mods.command(a.removePost("remove NUMBER", "Remove a note or a request that has been dealt with", store.Note, store.Request)))
}
