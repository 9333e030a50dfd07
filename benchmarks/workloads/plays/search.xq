(: Lines that mention the crown, in any letter case. :)
for $line in collection()//LINE[contains(lower-case(.), 'crown')]
order by string($line)
return <hit play="{$line/ancestor::PLAY/TITLE}" by="{$line/../SPEAKER[1]}">{string($line)}</hit>
