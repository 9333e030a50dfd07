(: All lines in alphabetical order, sampled. :)
for $line in collection()//LINE/string()
order by $line
count $rank
where $rank mod 1000 = 0
return <line rank="{$rank}">{$line}</line>
