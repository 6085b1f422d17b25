; The command line, DOOR.SYS and the saved games.

DROPFILE_SIZE   equ 4096
LINE_NODE       equ 4
LINE_HANDLE     equ 10
LINE_MINUTES    equ 19
LINE_USER       equ 26

usage:  db `Crucible cannot read DOOR.SYS. Run it as CRUCIBLE D:\\DOOR.SYS SAVE-FOLDER\r\n$`
default_dropfile: db "DOOR.SYS", 0
every_save: db "*"
extension: db ".SAV", 0

read_arguments:
        mov si, 81h
        mov di, dropfile_path
        call copy_word
        cmp di, dropfile_path
        jne .folder
        mov si, default_dropfile        ; with no arguments, all is in the current folder
        call copy_word
.folder:
        mov di, save_path
        call copy_word
        cmp di, save_path
        je .done
        mov al, '\'
        cmp [di-1], al
        je .done
        stosb
.done:  mov [save_name], di
        ret

copy_word:
        lodsb
        cmp al, ' '
        je copy_word
.next:  cmp al, ' '
        jbe .done
        stosb
        lodsb
        jmp .next
.done:  dec si
        ret

read_dropfile:
        mov dx, dropfile_path
        mov di, dropfile
        mov cx, DROPFILE_SIZE
        call read_file
        mov dl, LINE_NODE
        call line_number
        mov [node], bx
        mov dl, LINE_MINUTES
        call line_number
        mov [minutes], bx
        mov dl, LINE_USER
        mov di, user_number
        mov cx, 8
        call copy_line
        mov dl, LINE_HANDLE
        mov di, player + Player.name
        mov cx, NAME_SIZE - 1
        ; falls through

; Copies at most CX characters of line DL to DI.
copy_line:
        call find_line
.next:  lodsb
        cmp al, ' '
        jb .done
        stosb
        loop .next
.done:  ret

; BX = the number on line DL.
line_number:
        call find_line
        xor bx, bx
        xor ah, ah
.digit: lodsb
        sub al, '0'
        cmp al, 9
        ja .done
        imul bx, 10
        add bx, ax
        jmp .digit
.done:  ret

; SI = line DL of the dropfile.
find_line:
        mov si, dropfile
.line:  dec dl
        jz .done
.skip:  lodsb
        cmp al, 0Ah
        je .line
        test al, al
        jnz .skip
        mov dx, usage
        jmp fail
.done:  ret

; Reads at most CX bytes of the file named at DX to DI; AX = how many.
read_file:
        mov ax, 3D40h
        int 21h
        jc .none
        mov bx, ax
        mov dx, di
        mov ah, 3Fh
        int 21h
        pushf
        push ax
        mov ah, 3Eh
        int 21h
        pop ax
        popf
        jnc .done
.none:  xor ax, ax
.done:  ret

; DX = the path of the file named at SI, in the save folder.
path_to:
        mov di, [save_name]
append: lodsb
        stosb
        test al, al
        jnz append
        dec di
        mov dx, save_path
        ret

own_path:
        mov si, user_number
        call path_to
        mov si, extension
        jmp append

; Reads the save named at DX into spare; CF if it is not whole and sane.
read_save:
        mov di, spare
        mov cx, Player_size
        call read_file
        cmp ax, Player_size
        jb .done
        mov byte [spare+Player.name+NAME_SIZE-1], 0
        mov al, TOP_METAL
        cmp al, [spare+Player.finest]
        mov si, spare + Player.board
        mov cx, CELLS
.cell:  jc .done
        cmp al, [si]
        inc si
        loop .cell
.done:  ret

load_player:
        call own_path
        call read_save
        jc .done
        mov si, spare + Player.best
        mov di, player + Player.best
        mov cx, Player_size - Player.best
        rep movsb
.done:  ret

; The file is overwritten in place, so that another node never finds it empty.
save_player:
        cmp byte [unsaved], 0
        je .done
        mov byte [save_failed], 1
        call own_path
        mov ax, 3D42h
        int 21h
        jnc .open
        mov ah, 3Ch
        xor cx, cx
        int 21h
        jc .done
.open:  mov bx, ax
        mov ah, 40h
        mov dx, player
        mov cx, Player_size
        int 21h
        jc .close
        cmp ax, cx
        jne .close
        mov byte [unsaved], 0
        mov byte [save_failed], 0
.close: mov ah, 3Eh
        int 21h
        jmp report_score
.done:  ret

report_path: db "D:\REPORT.TXT", 0
report: db "score "
.digits: times 10 db "0"
.tail:  db 0Dh, 0Ah
.end:

; Adds the score to the report that Lintel reads after the run. On another board there may be no such drive.
report_score:
        mov eax, [player+Player.score]
        test eax, eax
        jz .done
        mov di, report.tail
        mov ecx, 10
.digit: xor edx, edx
        div ecx
        add dl, '0'
        dec di
        mov [di], dl
        cmp di, report.digits
        ja .digit
        mov dx, report_path
        mov ax, 3D41h
        int 21h
        jnc .open
        mov ah, 3Ch
        xor cx, cx
        int 21h
        jc .done
.open:  mov bx, ax
        mov ax, 4202h
        xor cx, cx
        xor dx, dx
        int 21h
        mov ah, 40h
        mov dx, report
        mov cx, report.end - report
        int 21h
        mov ah, 3Eh
        int 21h
.done:  ret

; Fills ranks with the best of all saves. DOS puts each name found at 9Eh.
read_ranks:
        mov di, ranks
        mov cx, Player_size * RANKS
        xor al, al
        rep stosb
        mov si, every_save
        call path_to
        mov ah, 4Eh
        xor cx, cx
.find:  int 21h
        jc .done
        mov si, 9Eh
        call path_to
        call read_save
        jc .next
        call rank_spare
.next:  mov ah, 4Fh
        jmp .find
.done:  ret

; Passes spare down the table, swapping it with each entry that it beats.
rank_spare:
        mov di, ranks
.entry: mov eax, [spare+Player.best]
        cmp eax, [di+Player.best]
        jbe .next
        mov bx, Player_size - 1
.swap:  mov al, [spare+bx]
        xchg al, [di+bx]
        mov [spare+bx], al
        dec bx
        jns .swap
.next:  add di, Player_size
        cmp di, ranks + Player_size * RANKS
        jb .entry
        ret
