; Makes ordinary DOS and BIOS calls, and prints a line of results for each.
; It shows only what MS-DOS documents and DOSBox gets right, and no segment's
; value, since each DOS loads a program where it likes.
        cpu 386
        org 100h
        jmp start
%include "print.inc"

; Prints a name and some words.
%macro show 1-*
        print %1
%rep %0 - 1
%rotate 1
        print " "
        push word %1
        call printWord
%endrep
        call endLine
%endmacro

; As show, after a call that sets the carry flag and AX when it fails.
%macro check 1-*
        jnc %%worked
        print %1, " failed: "
        push ax
        call printWord
        call endLine
        jmp %%done
%%worked:
%if %0 > 1
        show %{1:-1}
%else
        show %1
%endif
%%done:
%endmacro

; Prints a name and some bytes of memory.
%macro dump 3
        print %1, " "
        push word %2
        push word %3
        call printBytes
%endmacro

; Points a register at a string.
%macro text 2+
        call %%after
        db %2, 0
%%after:
        pop %1
%endmacro

; Calls an interrupt with AX and, if they are given, BX, CX and DX.
%macro invoke 2-5 bx, cx, dx
        mov ax, %2
        mov bx, %3
        mov cx, %4
        mov dx, %5
        int %1
%endmacro

%macro dos 1+
        invoke 21h, %1
%endmacro

; Calls DOS with a path in DX, and CX.
%macro path 2-3 0
        text dx, %2
        dos %1, bx, %3
%endmacro

; For calls that answer in AL alone.
%macro showAL 1-*
        mov ah, 0
%if %0 > 1
        show %1, ax, %{2:-1}
%else
        show %1, ax
%endif
%endmacro

printBytes:
        pusha
        mov bp, sp
        mov si, [bp+20]
        mov cx, [bp+18]
.next:  lodsb
        cmp al, ' '
        jb .code
        cmp al, '~'
        ja .code
        call printChar
        jmp .done
.code:  mov ah, 0
        print "#"
        push ax
        call printWord
.done:  loop .next
        call endLine
        popa
        ret 4

start:  mov sp, stackTop
        dos 4A00h, 1000h
        cmp byte [80h], 0
        je parent

; With a command tail, this is the child that the program runs.
        dump "child's tail", 80h, 8
        dump "child's first FCB", 5Ch, 12
        mov es, [2Ch]
        show "child's environment", [es:0], [es:2], [es:4]
        mov es, [16h]
        show "child's parent", [es:0], [es:handle]
        text dx, "kid"
        dos 4000h, [es:handle], 3
        check "child writes to an inherited handle", ax
        dos 4800h, 100h
        dos 4C2Ah

parent: call files
        call folders
        call finding
        call controlBlocks
        call memoryBlocks
        call children
        call expanded
        call extended
        call system
        call screen
        jmp finish

files:  path 3D00h, "none.dat"
        check "open a missing file"
        dos 5900h, 0
        show "extended error", ax
        push cs
        pop ds
        push cs
        pop es
        path 3D00h, "none\none.dat"
        check "open in a missing folder"
        path 3C00h, "one.dat"
        check "create", ax
        mov [handle], ax
        dos 4000h, [handle], 26, letters
        check "write", ax
        dos 4200h, bx, 0, 10
        check "seek from the start", dx, ax
        dos 4201h, bx, -1, -3
        check "seek back", dx, ax
        dos 3F00h, bx, 100, buffer
        check "read past the end", ax
        dump "read", buffer, 19
        dos 3F00h
        check "read at the end", ax
        dos 4202h, bx, 1, 0
        check "seek beyond the end", dx, ax
        dos 4000h, bx, 1, letters
        dos 4202h, bx, 0, 0
        check "size after a gap", dx, ax
        dos 4200h, bx, 0, 20
        dos 4000h, bx, 0
        check "truncate"
        dos 4202h, bx, 0, 0
        check "size after truncating", dx, ax
        dos 4500h
        check "duplicate", ax
        dos 4200h, bx, 0, 4
        inc bx
        dos 4201h, bx, 0, 0
        check "a duplicate shares the position", dx, ax
        dos 4600h, bx, 9
        check "force a duplicate"
        dos 3E00h
        dos 3F00h, 9, 2, buffer
        check "read from the forced duplicate", ax, [buffer]
        dos 3E00h
        dos 4400h, [handle]
        pushf
        and dx, 0BFh
        popf
        check "a file's device word", dx
        dos 6800h
        check "commit"
        dos 3E00h
        check "close"
        dos 3E00h
        check "close again"
        dos 3F00h, 99, 1, buffer
        check "read from a bad handle"
        path 3D00h, "ONE.DAT"
        mov bx, ax
        dos 4000h, bx, 1, letters
        check "write to a file opened for reading"
        dos 3E00h
        path 3D01h, "c:/One.Dat"
        mov bx, ax
        dos 3F00h, bx, 1, buffer
        check "read from a file opened for writing"
        dos 3E00h
        path 5B00h, "one.dat"
        check "create a new file that exists"
        path 4300h, "one.dat"
        check "attributes", cx
        path 4300h, "none.dat"
        check "attributes of a missing file"
%macro extendedOpen 3
        text si, %2
        dos 6C00h, 2, 0, %3
        check %1, ax, cx
        dos 3E00h, [handle]
%endmacro
        extendedOpen "extended open creates", "two.dat", 11h
        extendedOpen "extended open opens", "two.dat", 11h
        extendedOpen "extended open replaces", "two.dat", 12h
        extendedOpen "extended open finds nothing", "none.dat", 1
        text di, "three.txt"
        path 5600h, "two.dat"
        check "rename"
        text di, "four.txt"
        path 5600h, "two.dat"
        check "rename a missing file"
        text di, "one.dat"
        path 5600h, "three.txt"
        check "rename onto a file"
        path 4100h, "three.txt"
        check "delete"
        path 4100h, "three.txt"
        check "delete again"
        path 3D02h, "nul"
        mov bx, ax
        dos 4000h, bx, 5, letters
        check "write to NUL", ax
        dos 4400h
        and dx, 8Fh
        show "NUL's device word", dx
        dos 3E00h
.more:  path 3D00h, "one.dat"
        jc .full
        mov bx, ax
        jmp .more
.full:  show "out of handles", ax, bx
.close: dos 3E00h
        dec bx
        cmp bx, [handle]
        jae .close
        ret

folders:
        path 3900h, "sub"
        check "make a folder"
        path 3900h, "sub"
        check "make it again"
        path 4300h, "sub"
        and cx, 10h
        show "a folder's attributes", cx
        path 3B00h, "none"
        check "enter a missing folder"
        path 3B00h, "sub"
        check "enter a folder"
        mov si, buffer
        dos 4700h, bx, cx, 0
        dump "current folder", buffer, 4
        dos 4700h, bx, cx, 20
        check "current folder of a missing drive"
        text si, "..\sub\.\longfilename.text"
        mov di, buffer
        dos 6000h
        dump "true name", buffer, 20
        path 3C00h, "longfilename.text"
        mov bx, ax
        dos 3E00h
        path 3B00h, ".."
        path 3A00h, "sub"
        check "remove a folder that holds a file"
        path 3A00h, "none"
        check "remove a missing folder"
        dos 1900h
        showAL "current drive"
        dos 3600h, bx, cx, 20
        show "space on a missing drive", ax
        ret

; Counts the matches and sums their names, since their order is not promised.
%macro find 3
        text dx, %2
        mov cx, %3
        call findAll
        show %1, ax, si, di
%endmacro

findAll:
        xor si, si
        xor di, di
        dos 4E00h
.match: jc .done
        inc si
        mov bx, transfer+30
.name:  movzx ax, byte [bx]
        add di, ax
        inc bx
        test ax, ax
        jnz .name
        dos 4F00h
        jmp .match
.done:  ret

finding:
        dos 1A00h, bx, cx, transfer
        dos 2F00h
        show "transfer address", bx
        find "find files", "*.*", 0
        find "find folders too", "s*.*", 10h
        find "find in a folder", "sub\*.*", 10h
        find "find by extension", "*.com", 0
        find "find with question marks", "???.d??", 0
        find "find with no extension", "sub\*", 10h
        find "find nothing", "*.xyz", 0
        find "find in a missing folder", "none\*.*", 0
        path 4E00h, "one.dat"
        dump "size and name", transfer+26, 12
        path 4E00h, "sub\long*.*"
        dump "a name cut short", transfer+30, 13
        path 4100h, "sub\longfile.tex"
        path 3A00h, "sub"
        check "remove a folder"
        ret

%macro parse 2
        text si, %2
        mov bp, si
        mov di, fcb
        dos 2901h
        sub si, bp
        showAL %1, si
        dump "as", fcb, 12
%endmacro

%macro withFCB 2+
        dos %1, bx, cx, fcb
        showAL %2
%endmacro

controlBlocks:
        parse "parse wildcards", " c:ab*.? rest"
        parse "parse a missing file", "none.dat"
        withFCB 0F00h, "FCB open of a missing file"
        parse "parse a name", "rec.dat"
        withFCB 1600h, "FCB create", [fcb+14], [fcb+16]
        mov word [fcb+14], 8
        mov byte [fcb+32], 0
        dos 1A00h, bx, cx, letters
        withFCB 1500h, "FCB write", [fcb+16], [fcb+32]
        mov dword [fcb+33], 1
        mov cx, 3
        withFCB 2800h, "FCB block write", cx, [fcb+16], [fcb+33]
        withFCB 1000h, "FCB close"
        dos 1A00h, bx, cx, transfer
        withFCB 0F00h, "FCB open", [fcb+12], [fcb+14], [fcb+16]
        mov word [fcb+14], 10
        mov dword [fcb+33], 1
        withFCB 2100h, "FCB random read", [fcb+33]
        dump "record", transfer, 10
        mov byte [fcb+32], 3
        withFCB 1400h, "FCB read of a part"
        dump "record", transfer, 10
        withFCB 1400h, "FCB read at the end"
        mov byte [fcb+32], 2
        dos 2400h, bx, cx, fcb
        show "FCB random record", [fcb+33]
        withFCB 1000h, "FCB close"
        parse "parse a pattern", "r*.dat"
        withFCB 1100h, "FCB find"
        dump "found", transfer, 12
        withFCB 1200h, "FCB find next"
        parse "parse a name", "rec.dat"
        text si, "new.dat"
        mov di, fcb+16
        dos 2900h
        withFCB 1700h, "FCB rename"
        parse "parse a name", "new.dat"
        withFCB 1300h, "FCB delete"
        withFCB 1300h, "FCB delete again"
        ret

; Allocates paragraphs, and shows where they are from the block in BP.
%macro allocate 2
        dos 4800h, %2
        mov es, ax
        sub ax, bp
        show %1, ax
%endmacro

memoryBlocks:
        dos 4800h, 0FFFFh
        check "allocate too much"
        dos 4800h, 1000h
        mov bp, ax
        dec ax
        mov es, ax
        mov ax, cs
        sub ax, [es:1]
        movzx bx, byte [es:0]
        show "a block's header", bx, ax, [es:3]
        allocate "the next block", 800h
        mov si, es
        allocate "a third block", 400h
        mov di, es
        mov es, si
        dos 4900h
        check "free"
        mov es, bp
        dos 4A00h, 2000h
        show "grow too far", ax, bx
        dos 4A00h, 1200h
        check "grow"
        allocate "first fit", 300h
        dos 4900h
        dos 5801h, 2
        dos 5800h
        check "strategy", ax
        dos 4800h, 300h
        mov es, ax
        add ax, 300h
        sub ax, [2]
        show "last fit, from the top", ax
        dos 4900h
        dos 5801h, 0
        mov es, di
        dos 4900h
        mov es, bp
        dos 4900h
        add bp, 5
        mov es, bp
        dos 4900h
        check "free what is no block"
        push cs
        pop es
        ret

%macro run 3
        text dx, %2
        mov word [launch+2], %3
        dos 4B00h, launch
        check %1
%endmacro

children:
        mov ax, cs
        mov [launch+4], ax
        mov [launch+8], ax
        mov [launch+12], ax
        add ax, (environment - $$ + 100h) / 16
        mov [launch], ax
        path 3C00h, "child.dat"
        mov [handle], ax
        dos 4800h, 0FFFFh
        mov [buffer], bx
        run "run a missing program", "none.com", tail
        run "run a child", "compare.com", tail
        dos 4D00h
        show "errorlevel", ax
        dos 4800h, 0FFFFh
        sub bx, [buffer]
        show "memory that the child kept", bx
        dos 4201h, [handle], 0, 0
        check "position after the child", ax
        dos 3E00h

        path 3C00h, "small.exe"
        mov bx, ax
        dos 4000h, bx, exeEnd - exe, exe
        dos 3E00h
        run "run an EXE", "small.exe", tail
        dos 4D00h
        show "errorlevel", ax
        dos 4800h, 10h
        mov [buffer], ax
        mov word [buffer+2], 1234h
        text dx, "small.exe"
        dos 4B03h, buffer
        check "load an overlay"
        mov es, [buffer]
        show "relocated", [es:1]
        dos 4900h
        push cs
        pop es
        ret

%macro ems 2-4 bx, dx
        invoke 67h, %2, %3, cx, %4
        shr ax, 8
        show %1, ax
%endmacro

expanded:
        dos 3567h
        show "EMS name", [es:10], [es:12], [es:14], [es:16]
        invoke 67h, 4600h
        show "EMS version", ax
        ems "EMS frame", 4100h
        mov es, bx
        invoke 67h, 4200h
        mov bp, bx
        ems "EMS allocate", 4300h, 3
        mov [handle], dx
        invoke 67h, 4200h
        sub bp, bx
        show "EMS pages taken", bp
        ems "EMS map", 4400h, 2, [handle]
        mov word [es:5], 1234h
        ems "EMS save the map", 4700h
        ems "EMS save it again", 4700h
        ems "EMS map another page", 4400h, 0
        mov word [es:5], 5678h
        ems "EMS map the first elsewhere", 4401h, 2
        show "EMS contents", [es:5], [es:4005h]
        ems "EMS restore the map", 4800h
        show "EMS contents", [es:5]
        ems "EMS map a missing page", 4400h, 3
        ems "EMS map outside the frame", 4409h, 0
        ems "EMS reallocate", 5100h, 5
        invoke 67h, 4C00h
        show "EMS pages of the handle", bx
        ems "EMS free", 4500h
        ems "EMS free again", 4500h
        ems "EMS unknown function", 7F00h
        push cs
        pop es
        ret

; Calls the XMS driver, which answers in AX and gives the cause of a failure in BL.
%macro xms 2
        mov ah, %2
        call far [driver]
        cmp ax, 1
        movzx ax, bl
        check %1
%endmacro

extended:
        invoke 2Fh, 4300h
        showAL "XMS is there"
        invoke 2Fh, 4310h
        mov [driver], bx
        mov [driver+2], es
        push cs
        pop es
        mov dx, 64
        xms "XMS allocate", 9
        mov [handle], dx
        mov [moveOut+10], dx
        mov [moveBack+4], dx
        mov [moveOut+8], cs
        mov [moveBack+14], cs
        mov si, moveOut
        xms "XMS move out", 0Bh
        mov bx, 128
        xms "XMS reallocate", 0Fh
        mov si, moveBack
        xms "XMS move back", 0Bh
        dump "moved", buffer, 10
        xms "XMS lock", 0Ch
        mov dx, [handle]
        xms "XMS handle", 0Eh
        shr bx, 8
        show "XMS locks and size", bx, dx
        mov dx, [handle]
        xms "XMS unlock", 0Dh
        xms "XMS unlock again", 0Dh
        xms "XMS free", 0Ah
        xms "XMS free again", 0Ah
        ret

system: dos 2560h, bx, cx, 1234h
        dos 3560h
        show "vector", bx
        push cs
        pop es
        dos 6200h
        mov ax, cs
        sub ax, bx
        show "PSP", ax, [0], [32h], [34h], [50h]
        dos 3301h, bx, cx, 1
        dos 3300h, bx, cx, 0
        show "break checking", dx
        dos 3301h, bx, cx, 0
        dos 2E01h
        dos 5400h
        showAL "verify"
        dos 3700h, bx, cx, 0
        show "switch character", dx
        dos 3800h, bx, cx, buffer
        dump "country's separators", buffer+7, 8
        dos 6601h
        check "code page", bx
        dos 6520h, bx, cx, 'q'
        show "upper case", dx
        dos 2B00h, bx, 1995, 0D01h
        showAL "set a bad date"
        dos 2D00h, bx, 1900h, 0
        showAL "set a bad time"
        int 12h
        show "memory size", ax
        invoke 16h, 0500h, bx, 1E61h
        invoke 16h, 0100h
        show "peek at a stuffed key", ax
        invoke 16h, 0
        show "read it", ax
        invoke 16h, 0100h
        setz al
        showAL "no key is left"
        ret

screen: invoke 10h, 3
        invoke 10h, 0F00h
        show "video mode", ax
        invoke 10h, 0200h, 0, cx, 054Eh
        invoke 10h, 0900h + 'x', 1Eh, 3
        invoke 10h, 0800h
        show "character at the cursor", ax
%rep 3
        invoke 10h, 0E00h + 'y', 7
%endrep
        invoke 10h, 0300h, 0
        show "cursor after wrapping", dx, cx
        invoke 10h, 0601h, 4700h, 0400h, 064Fh
        push 0B800h
        pop es
        show "scrolled", [es:4*160+156], [es:5*160], [es:6*160]
        push 40h
        pop es
        show "BIOS data", [es:4Ah], [es:50h], [es:63h]
        push cs
        pop es
        ret

; An EXE that ends with the distance from its PSP to a relocated segment, plus its stack's.
exe:    db "MZ"
        dw exeEnd - exe, 1, 1, 2        ; last page, pages, relocations, header size
        dw 20h, 20h, 3, 100h            ; least and most memory, SS, SP
        dw 0, 0, 0, 1Ch, 0              ; checksum, IP, CS, relocations' place, overlay
        dw 1, 0
        mov ax, 5
        mov bx, ds
        sub ax, bx
        mov cx, ss
        sub cx, bx
        add ax, cx
        mov ah, 4Ch
        int 21h
exeEnd:

letters: db "abcdefghijklmnopqrstuvwxyz"
tail:   db 6, " a b c", 13
launch: dw 0, 0, 0, fcb, 0, fcb, 0
moveOut: dw 26, 0, 0, letters, 0, 0, 1000, 0
moveBack: dw 10, 0, 0, 1004, 0, 0, buffer, 0
        align 16
environment: db "A=bc", 0, 0
handle: dw 0
driver: dd 0
fcb:    times 40 db 0
buffer: times 128 db 0
transfer: times 128 db 0
        times 1024 db 0
stackTop:
