(: The hundred commonest words. :)
(for $word in collection()//LINE ! tokenize(lower-case(.), '[^a-z]+')[. != '']
 group by $key := $word
 let $times := count($word)
 order by $times descending, $key
 return <word times="{$times}">{$key}</word>)[position() <= 100]
